package binder

import (
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	gms "github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/tacitsql/tacit/analyzer/bound"
	"github.com/tacitsql/tacit/expression"
	"github.com/tacitsql/tacit/expression/diag"
)

// frame is a block under construction.
type frame struct {
	block  *bound.Block
	tables []*bound.Table
	// args fill block.Imports.
	args []sql.Expression
}

// scope holds the names of one SELECT. A merged view has a scope of its own in the frame of the query that uses it.
type scope struct {
	*frame
	ctx     *sql.Context
	parent  *scope
	columns []column
	options *options
	// open is set outside any query, where a column is left as it is.
	open bool
	// written and aggregates are the select list and the aggregates' carriers as GMS bound them.
	written, aggregates []sql.Expression
	tableNames          []string
	// sharedNames has an entry for each pair of columns that USING has made one.
	sharedNames []string
	// merges counts the merged views that this one is inside.
	merges int
	// whole is used in the outermost scope only.
	whole statement
	// current is the clause whose subquery is being bound.
	current clause
	// recursion is the recursive CTE whose step is being bound.
	recursion *bound.Table
}

// statement is what all the scopes of a statement share.
type statement struct {
	// references counts the views, CTEs and derived tables. A chain of CTEs that each use the last twice doubles it.
	references int
	steps      map[sql.Node]*bound.Step
}

func (s *scope) statement() *statement {
	for s.parent != nil {
		s = s.parent
	}
	return &s.whole
}

// sharedRows returns one Step for all the references to a query.
func (s *statement) sharedRows(query sql.Node) *bound.Step {
	if s.steps == nil {
		s.steps = map[sql.Node]*bound.Step{}
	}
	if s.steps[query] == nil {
		s.steps[query] = &bound.Step{}
	}
	return s.steps[query]
}

type column struct {
	id          sql.ColumnId
	table, name string
	expr        sql.Expression
}

// clause is the part of a query that an expression stands in.
type clause uint8

const (
	whereClause clause = iota
	onClause
	groupClause
	aggregateArgument
	windowArgument
	havingClause
	fieldList
	orderClause
)

func (c clause) String() string {
	return [...]string{"where clause", "on clause", "group statement", "field list", "field list", "having clause", "field list", "order clause"}[c]
}

func (f *frame) allocate(slots int) int {
	f.block.Width += slots
	return f.block.Width - slots
}

func (f *frame) tableOf(slot int) *bound.Table {
	for _, table := range f.tables {
		if table.Holds(slot) {
			return table
		}
	}
	return nil
}

// reference reads a slot that holds the value of e.
func (s *scope) reference(slot int, name string, e sql.Expression) sql.Expression {
	return gms.NewGetField(slot, e.Type(s.ctx), name, e.IsNullable(s.ctx))
}

// condition binds an optional WHERE, ON or HAVING.
func (s *scope) condition(e sql.Expression, in clause) (sql.Expression, error) {
	if e == nil {
		return nil, nil
	}
	e, err := s.scalar(e, in)
	if err != nil {
		return nil, err
	}
	if call := s.firstCall(e, s.block.Windows); call != nil {
		return nil, errWindowContext.New(call.Function.Name)
	}
	return e, nil
}

// scalar binds an expression that must be a single value.
func (s *scope) scalar(e sql.Expression, in clause) (sql.Expression, error) {
	e, err := s.expression(e, in)
	if err != nil {
		return nil, err
	}
	switch e.(type) {
	case *bound.Subquery, gms.Tuple:
		if types.IsTuple(e.Type(s.ctx)) {
			return nil, diag.OperandColumns.New(1)
		}
	}
	s.block.Volatile = s.block.Volatile || bound.Volatile(e)
	return e, nil
}

func (s *scope) expression(e sql.Expression, in clause) (sql.Expression, error) {
	return bound.Rewrite(s.ctx, e, func(e sql.Expression) (sql.Expression, error) {
		switch e := e.(type) {
		case *gms.GetField:
			return s.field(e, in)
		case *gms.Alias:
			if i := s.writtenItem(e); i >= 0 && i < len(s.block.Items) {
				return s.itemReference(i), nil
			}
			return s.expression(e.Child, in)
		case *plan.ExistsSubquery:
			return s.subquery(e.Query, true, in)
		case *plan.Subquery:
			return s.subquery(e, false, in)
		case *gms.SystemVar: // GMS's guess at an unknown column; a real @@name never reaches it
			return nil, diag.UnknownColumn.New(e.Name, in.String())
		case *marker:
			return s.name(e.name, in)
		case *bound.Call:
			if !e.Windowed {
				return s.aggregate(e, in)
			}
			return s.window(e, in)
		case *gms.Equals, *gms.And:
			return s.using(e, in)
		}
		return nil, nil
	})
}

// using rebuilds the condition that GMS makes for USING and NATURAL out of our own operators.
func (s *scope) using(e sql.Expression, in clause) (_ sql.Expression, err error) {
	var sides [2]sql.Expression
	for i, side := range e.Children() {
		if sides[i], err = s.expression(side, in); err != nil {
			return nil, err
		}
	}
	if _, ok := e.(*gms.And); ok {
		return expression.NewAnd(s.ctx, sides[:]...)
	}
	name := itemName(e.Children()[0])
	if sql.IsHiddenSystemColumn(name) { // NATURAL has paired two row ids
		return expression.NewBool(true), nil
	}
	s.sharedNames = append(s.sharedNames, name)
	return expression.NewComparison(s.ctx, expression.Equal, sides[0], sides[1])
}

func (s *scope) subquery(written *plan.Subquery, exists bool, in clause) (sql.Expression, error) {
	s.current = in
	input, err := bindBlock(s.ctx, s, written.Query)
	if err != nil {
		return nil, err
	}
	return &bound.Subquery{Input: input, Exists: exists, Text: written.QueryString}, nil
}

func (s *scope) field(field *gms.GetField, in clause) (sql.Expression, error) {
	id := field.Id()
	if call := s.carriedCall(id); call != nil {
		return s.aggregate(call, in)
	}
	if e := s.find(func(c *column) bool { return c.id == id && id != 0 }); e != nil {
		return e, nil
	}
	// GMS has no ids for the working table of a recursive CTE, and loses those of some aliases.
	named := func(c *column) bool {
		return strings.EqualFold(c.name, field.Name()) && (field.Table() == "" || strings.EqualFold(c.table, field.Table()))
	}
	if e := s.find(named); e != nil {
		return e, nil
	}
	if e := s.importOpen(field); e != nil {
		return e, nil
	}
	if strings.HasPrefix(field.Name(), carrierFunction+"(#") {
		return nil, bound.ErrGroupFunction.New()
	}
	return nil, diag.UnknownColumn.New(field.String(), in.String())
}

// find returns the nearest column that matches, imported into this frame if it belongs to an outer one.
func (s *scope) find(matches func(*column) bool) sql.Expression {
	for i := len(s.columns) - 1; i >= 0; i-- {
		if matches(&s.columns[i]) {
			return s.columns[i].expr
		}
	}
	if s.parent == nil {
		return nil
	}
	return s.importFromParent(s.parent.find(matches))
}

func (s *scope) importOpen(field *gms.GetField) sql.Expression {
	switch {
	case s.open:
		return field
	case s.parent == nil:
		return nil
	}
	return s.importFromParent(s.parent.importOpen(field))
}

func (s *scope) importFromParent(outer sql.Expression) sql.Expression {
	if outer == nil || s.parent.frame == s.frame {
		return outer
	}
	b := s.block
	i := slices.IndexFunc(s.args, func(arg sql.Expression) bool { return bound.Same(arg, outer) })
	if i < 0 {
		i = len(s.args)
		s.args, b.Imports = append(s.args, outer), append(b.Imports, s.allocate(1))
	}
	if field, ok := outer.(*gms.GetField); ok {
		return field.WithIndex(b.Imports[i])
	}
	return s.reference(b.Imports[i], outer.String(), outer)
}
