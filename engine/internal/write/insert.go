package write

import (
	"slices"

	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/tacitsql/tacit/engine/internal/syntax"
	"github.com/tacitsql/tacit/expression/diag"
	"github.com/tacitsql/tacit/expression/value"
	"github.com/tacitsql/tacit/storage"
)

// insertion is a compiled INSERT or REPLACE.
type insertion struct {
	*inserter
	tree    *sqlparser.Insert
	scope   rowScope
	columns []*storage.Column
	// selected are the types that the query of an INSERT ... SELECT yields.
	selected    []*value.Type
	hexLiterals map[int]value.Value
}

func (s *statement) compileInsert(tree *sqlparser.Insert) (work, error) {
	if len(tree.Returning) > 0 {
		return work{}, diag.NotSupported.New("RETURNING")
	}
	if tree.Action == sqlparser.ReplaceStr && len(tree.OnDup) > 0 {
		return work{}, errSyntax.New("REPLACE takes no ON DUPLICATE KEY UPDATE")
	}
	into, err := s.insertable(tree.Table, tree.Partitions)
	if err != nil {
		return work{}, err
	}
	ins := &insertion{tree: tree, scope: rowScope{target: s.target(into.table), source: into}}
	values, isValues := valuesOf(tree.Rows)
	if !isValues || len(tree.Columns) > 0 || len(values.Values[0]) > 0 {
		if ins.columns, err = insertedColumns(into, tree.Columns); err != nil {
			return work{}, err
		}
	}
	if ins.inserter, err = ins.scope.newInserter(ins.columns); err != nil {
		return work{}, err
	}
	ins.replaces = tree.Action == sqlparser.ReplaceStr
	if isValues {
		return ins.compileValues(values)
	}
	if query, ok := tree.Rows.(sqlparser.SelectStatement); ok {
		return ins.compileSelect(query)
	}
	return work{}, diag.NotSupported.New("this source of rows")
}

func (s *statement) insertable(name sqlparser.TableName, partitions sqlparser.Partitions) (*source, error) {
	into, err := s.lookup(name)
	if err == nil {
		err = s.refuseSystem(into)
	}
	switch {
	case err != nil:
		return nil, err
	case into.view != nil && !into.view.isInsertable():
		return nil, into.unwritable(errNotInsertable.New(into.alias))
	case len(partitions) > 0:
		return nil, errNotPartitioned.New()
	}
	return into, s.target(into.table).guard(into)
}

func valuesOf(rows sqlparser.InsertRows) (*sqlparser.AliasedValues, bool) {
	switch rows := rows.(type) {
	case *sqlparser.AliasedValues:
		return rows, true
	case sqlparser.AliasedValues:
		return &rows, true
	case sqlparser.Values:
		return &sqlparser.AliasedValues{Values: rows}, true
	}
	return nil, false
}

// insertedColumns resolves a column list. No list means every column.
func insertedColumns(into *source, names sqlparser.Columns) ([]*storage.Column, error) {
	columns := make([]*storage.Column, 0, len(into.table.Columns))
	if len(names) == 0 {
		for _, c := range into.columns() {
			columns = append(columns, c)
		}
	}
	for _, name := range names {
		c := into.columnNamed(name.String())
		if c == nil {
			return nil, diag.UnknownField.New(name.String())
		}
		if slices.Contains(columns, c) {
			return nil, errColumnTwice.New(c.Name)
		}
		columns = append(columns, c)
	}
	return columns, nil
}

// compileValues binds only the cells that are no constants, so that a load of literals goes straight into the table.
func (ins *insertion) compileValues(values *sqlparser.AliasedValues) (work, error) {
	var computed []assignment
	for i, row := range values.Values {
		if len(row) != len(ins.columns) {
			return work{}, errValueCount.New(i + 1)
		}
		for j, cell := range row {
			if ins.isLiteral(cell) && ins.columns[j].Generated == "" {
				continue
			}
			a, err := ins.cellAssignment(ins.columns[j], cell)
			if err != nil {
				return work{}, err
			}
			computed = append(computed, a)
		}
	}
	if err := ins.compileUpsert(values, nil); err != nil {
		return work{}, err
	}
	rows := values.Values
	ins.ids.rowsLeft = len(rows)
	if len(rows) == 1 && !ins.env.Ignore {
		ins.statement.nullReport = func(c *storage.Column) { ins.env.Fail(diag.CannotBeNull.New(c.Name)) }
	}
	return work{run: func() (types.OkResult, error) {
		err := ins.start()
		for i := 0; i < len(rows) && err == nil; i++ {
			computed, err = ins.addValues(rows[i], computed)
		}
		if err != nil {
			return types.OkResult{}, err
		}
		return ins.result(len(rows) > 1), nil
	}}, nil
}

// cellAssignment compiles a cell of VALUES. mariadb-dump writes out generated columns, which MySQL refuses; in the mode that
// a dump sets, they are computed anew.
func (ins *insertion) cellAssignment(c *storage.Column, cell sqlparser.Expr) (assignment, error) {
	if mode := ins.env.Mode; c.Generated != "" && mode.Has(value.NoAutoValueOnZero) && !mode.Has(value.Strict) && ins.isLiteral(cell) {
		ins.env.Warn(diag.GeneratedValue.New(c.Name, ins.table.Name))
		return assignment{column: c}, nil
	}
	return ins.scope.assignment(c, cell)
}

func (ins *insertion) isLiteral(cell sqlparser.Expr) bool {
	_, _, ok := ins.constant(cell)
	return ok
}

// addValues inserts one row of VALUES. It takes the cells that are no literals from computed, and returns the rest of that.
func (ins *insertion) addValues(cells sqlparser.ValTuple, computed []assignment) ([]assignment, error) {
	if err := ins.begin(); err != nil {
		return nil, err
	}
	for i, cell := range cells {
		c := ins.columns[i]
		var err error
		if v, from, ok := ins.constant(cell); ok && c.Generated == "" {
			err = ins.assign(ins.row, c, v, from)
		} else {
			err, computed = ins.apply(computed[:1], ins.row), computed[1:]
		}
		if err != nil {
			return nil, err
		}
	}
	return computed, ins.finish()
}

func (ins *insertion) compileSelect(tree sqlparser.SelectStatement) (work, error) {
	s := ins.statement
	if ins.tree.With != nil {
		return work{}, diag.NotSupported.New("WITH before INSERT; put it before the SELECT")
	}
	tree, extras := ins.withUpsertColumns(tree)
	rows, err := s.plan(tree)
	if err != nil {
		return work{}, err
	}
	if len(rows.types)-len(extras) != len(ins.columns) {
		return work{}, errValueCount.New(1)
	}
	for _, c := range ins.columns {
		if err := refuseGenerated(ins.table, c, nil); err != nil {
			return work{}, err
		}
	}
	ins.selected, ins.hexLiterals = rows.types, hexLiterals(tree)
	for i := range extras {
		extras[i].declared = rows.types[len(ins.columns)+i]
	}
	if err := ins.compileUpsert(nil, extras); err != nil {
		return work{}, err
	}
	return work{reads: rows, run: func() (types.OkResult, error) {
		err := ins.start()
		if err == nil {
			err = ins.addAll(rows, ins.triggers != nil || s.mayRead(tree, ins.table))
		}
		if err != nil {
			return types.OkResult{}, err
		}
		return ins.result(true), nil
	}}, nil
}

// hexLiterals finds the select items that are hex or bit literals, by position. A numeric column takes those as numbers,
// which it could not tell from the query's rows.
func hexLiterals(query sqlparser.SelectStatement) map[int]value.Value {
	found := map[int]value.Value{}
	if block, ok := query.(*sqlparser.Select); ok {
		for i, item := range block.SelectExprs {
			item, ok := item.(*sqlparser.AliasedExpr)
			if !ok {
				break
			}
			if v, _ := syntax.Constant(item.Expr); v.IsHex() {
				found[i] = v
			}
		}
	}
	return found
}

// mayRead reports whether a query names the table, or a view that could.
func (s *statement) mayRead(query sqlparser.SelectStatement, table *storage.Table) bool {
	return slices.ContainsFunc(s.tablesIn(query), func(read *storage.Table) bool { return read == nil || read == table })
}

// addAll inserts the rows of a query. With readFirst the query ends before the first write, and so cannot see one.
func (ins *insertion) addAll(rows query, readFirst bool) error {
	if !readFirst {
		return rows.eachValues(ins.addSelected)
	}
	var all [][]value.Value
	err := rows.eachValues(func(values []value.Value) error {
		all = append(all, slices.Clone(values))
		return nil
	})
	for i := 0; i < len(all) && err == nil; i++ {
		err, all[i] = ins.addSelected(all[i]), nil
	}
	return err
}

func (ins *insertion) addSelected(values []value.Value) error {
	if err := ins.begin(); err != nil {
		return err
	}
	for i, v := range ins.hexLiterals {
		values[i] = v
	}
	for i, c := range ins.columns {
		if err := ins.assignFrom(ins.row, c, values[i], ins.selected[i]); err != nil {
			return err
		}
	}
	if ins.upsert != nil {
		ins.upsert.extras = values[len(ins.columns):]
	}
	return ins.finish()
}
