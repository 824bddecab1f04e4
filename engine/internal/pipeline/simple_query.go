package pipeline

import (
	"cmp"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/planbuilder"
	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/tacitsql/tacit/analyzer/binder"
	"github.com/tacitsql/tacit/engine/internal/syntax"
	"github.com/tacitsql/tacit/storage"
)

// simpleQuery binds the commonest query, a SELECT from one table without GROUP BY, to nodes that analyzer/binder reads as it
// does go-mysql-server's. That binder fills several maps with every column of the table, which is most of a short query's cost.
type simpleQuery struct {
	ctx      *sql.Context
	query    *sqlparser.Select
	from     *sqlparser.AliasedTableExpr
	table    *storage.Table
	schema   sql.Schema
	database string
	name     string // the alias, or else the table's name, in lower case
}

// simpleTableID is the id that the binder gives to the first table. Columns are numbered from 1 too.
const simpleTableID = 1

// overOneTable reports false for a statement that has the wrong clauses to be simple, or names no stored table.
func (p *Pipeline) overOneTable(ctx *sql.Context, stmt sqlparser.Statement) (*simpleQuery, bool) {
	query, ok := stmt.(*sqlparser.Select)
	if !ok || len(query.From) != 1 || query.With != nil || query.Into != nil || query.QueryOpts.SQLCalcFoundRows ||
		query.Having != nil || len(query.GroupBy)+len(query.Window) > 0 {
		return nil, false
	}
	from, ok := query.From[0].(*sqlparser.AliasedTableExpr)
	if !ok {
		return nil, false
	}
	name, _ := from.Expr.(sqlparser.TableName)
	database := cmp.Or(name.DbQualifier.String(), ctx.GetCurrentDatabase())
	table := p.session.Storage().Table(database, name.Name.String())
	if table == nil {
		return nil, false
	}
	return &simpleQuery{ctx, query, from, table, table.Source().Schema(ctx), database, strings.ToLower(cmp.Or(from.As.String(), table.Name))}, true
}

// bindSimple returns nil for any other statement, and for one with a name that it cannot resolve: those are the binder's.
func (p *Pipeline) bindSimple(ctx *sql.Context, stmt sqlparser.Statement) (sql.Node, error) {
	q, ok := p.overOneTable(ctx, stmt)
	if !ok || !q.isSimple() {
		return nil, nil
	}
	database, err := storeOf(ctx).Database(ctx, q.database)
	if err != nil {
		return nil, nil //nolint:nilerr // The binder reports it.
	}
	var columns sql.ColSet
	for i := range q.schema {
		columns.Add(sql.ColumnId(i + 1))
	}
	source := plan.NewResolvedTable(q.table.Source(), database, nil).WithId(simpleTableID).WithColumns(columns)
	if !q.from.As.IsEmpty() {
		source = plan.NewTableAlias(q.from.As.String(), source).WithId(simpleTableID).WithColumns(columns)
	}
	return q.bind(source)
}

func (q *simpleQuery) isSimple() bool {
	for i, item := range q.query.SelectExprs {
		switch item := item.(type) {
		case *sqlparser.AliasedExpr:
			if !q.resolves(binder.Uncarried(item.Expr)) {
				return false
			}
		case *sqlparser.StarExpr:
			if item.TableName.IsEmpty() && i > 0 || !q.isQualifier(item.TableName) {
				return false
			}
		default:
			return false
		}
	}
	if q.query.Lock != nil {
		for _, table := range q.query.Lock.Tables {
			if !q.isQualifier(table) {
				return false
			}
		}
	}
	for _, key := range q.query.OrderBy {
		if name, ok := key.Expr.(*sqlparser.ColName); !ok || !q.resolves(name) || q.mayNameItem(name) {
			return false
		}
	}
	if limit := q.query.Limit; limit != nil && (!syntax.IsRowCount(limit.Rowcount) || limit.Offset != nil && !syntax.IsRowCount(limit.Offset)) {
		return false
	}
	return q.query.Where == nil || q.resolves(q.query.Where.Expr)
}

// mayNameItem reports whether a name in ORDER BY could mean a select item in place of the column.
func (q *simpleQuery) mayNameItem(name *sqlparser.ColName) bool {
	return slices.ContainsFunc(q.query.SelectExprs, func(item sqlparser.SelectExpr) bool {
		named, ok := item.(*sqlparser.AliasedExpr)
		return ok && name.Name.EqualString(cmp.Or(named.As.String(), named.InputExpression))
	})
}

func (q *simpleQuery) isQualifier(table sqlparser.TableName) bool {
	return table.IsEmpty() || strings.EqualFold(table.Name.String(), q.name) &&
		(table.DbQualifier.IsEmpty() || strings.EqualFold(table.DbQualifier.String(), q.database))
}

// resolves reports whether e is made of the table's columns, leaves and calls of scalar functions.
func (q *simpleQuery) resolves(e sqlparser.Expr) bool {
	switch e := e.(type) {
	case *sqlparser.ColName:
		return e.StoredProcVal == nil && q.isQualifier(e.Qualifier) && q.position(e) >= 0
	case sqlparser.InjectedExpr:
		for _, child := range e.Children {
			if !q.resolves(child) {
				return false
			}
		}
		return len(e.SelectExprChildren) == 0
	case *sqlparser.FuncExpr:
		for _, argument := range e.Exprs {
			if argument, ok := argument.(*sqlparser.AliasedExpr); !ok || !argument.As.IsEmpty() || !q.resolves(argument.Expr) {
				return false
			}
		}
		return q.function(e) != nil
	}
	return false
}

func (q *simpleQuery) position(column *sqlparser.ColName) int {
	for i, c := range q.schema {
		if strings.EqualFold(c.Name, column.Name.String()) {
			return i
		}
	}
	return -1
}

// function returns nil for a call that the binder treats in a way of its own.
func (q *simpleQuery) function(call *sqlparser.FuncExpr) sql.Function {
	name := call.Name.Lowered()
	isAggregate, _ := planbuilder.IsMySQLAggregateFuncName(q.ctx, name)
	if isAggregate || name == "json_value" || call.Over != nil || call.Distinct || !call.Qualifier.IsEmpty() {
		return nil
	}
	f, _ := provider{}.Function(q.ctx, "", name)
	return f
}

func (q *simpleQuery) bind(source sql.Node) (sql.Node, error) {
	if q.query.Where != nil {
		condition, err := q.expression(q.query.Where.Expr)
		if err != nil {
			return nil, err
		}
		source = plan.NewFilter(q.ctx, condition, source)
	}
	items := make([]sql.Expression, 0, len(q.query.SelectExprs))
	for _, item := range q.query.SelectExprs {
		named, ok := item.(*sqlparser.AliasedExpr)
		if !ok {
			items = q.appendColumns(items)
			continue
		}
		e, err := q.expression(binder.Uncarried(named.Expr))
		if err != nil {
			return nil, err
		}
		if name := cmp.Or(named.As.String(), named.InputExpression); name != "" {
			e = expression.NewAlias(q.ctx, name, e)
		}
		items = append(items, e)
	}
	if len(q.query.OrderBy) > 0 {
		source = plan.NewSort(q.order(), source)
	}
	if source = plan.NewProject(q.ctx, items, source); q.query.QueryOpts.Distinct {
		source = plan.NewDistinct(source)
	}
	return q.limit(source)
}

func (q *simpleQuery) order() sql.SortConditions {
	keys := make(sql.SortConditions, len(q.query.OrderBy))
	for i, key := range q.query.OrderBy {
		name := key.Expr.(*sqlparser.ColName)
		if keys[i].Expr, keys[i].Order = q.field(q.position(name), name.Name.String()), sql.Ascending; key.Direction == sqlparser.DescScr {
			keys[i].Order = sql.Descending
		}
	}
	return keys
}

func (q *simpleQuery) limit(source sql.Node) (sql.Node, error) {
	if q.query.Limit == nil {
		return source, nil
	}
	if q.query.Limit.Offset != nil {
		offset, err := q.expression(q.query.Limit.Offset)
		if err != nil {
			return nil, err
		}
		source = plan.NewOffset(offset, source)
	}
	count, err := q.expression(q.query.Limit.Rowcount)
	if err != nil {
		return nil, err
	}
	return plan.NewLimit(count, source), nil
}

func (q *simpleQuery) appendColumns(items []sql.Expression) []sql.Expression {
	for i, column := range q.schema {
		if !sql.IsHiddenSystemColumn(column.Name) {
			items = append(items, q.field(i, column.Name))
		}
	}
	return items
}

func (q *simpleQuery) field(i int, name string) sql.Expression {
	return expression.NewGetFieldWithTable(i+1, simpleTableID, q.schema[i].Type, q.database, q.name, name, q.schema[i].Nullable)
}

// expression binds what resolves has approved.
func (q *simpleQuery) expression(e sqlparser.Expr) (_ sql.Expression, err error) {
	switch e := e.(type) {
	case *sqlparser.ColName:
		return q.field(q.position(e), e.Name.String()), nil
	case *sqlparser.FuncExpr:
		arguments := make([]sql.Expression, len(e.Exprs))
		for i, argument := range e.Exprs {
			if arguments[i], err = q.expression(argument.(*sqlparser.AliasedExpr).Expr); err != nil {
				return nil, err
			}
		}
		return q.function(e).NewInstance(q.ctx, arguments)
	}
	injected := e.(sqlparser.InjectedExpr)
	children := make([]any, len(injected.Children))
	for i, child := range injected.Children {
		if children[i], err = q.expression(child); err != nil {
			return nil, err
		}
	}
	bound, err := injected.Expression.WithResolvedChildren(q.ctx, children)
	if err != nil {
		return nil, err
	}
	return bound.(sql.Expression), nil
}
