package pipeline

import (
	"cmp"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/tacitsql/tacit/engine/internal/syntax"
	"github.com/tacitsql/tacit/expression/value"
	"github.com/tacitsql/tacit/storage"
)

// Origin is the stored column that a result's column shows.
type Origin struct {
	Table  *storage.Table
	Column *storage.Column
	// Alias is the query's name for the table.
	Alias string
}

// lookUp answers a query for plain columns of the row with a unique key, without binding or planning. It returns no node
// for any other statement.
func (p *Pipeline) lookUp(ctx *sql.Context, stmt *syntax.Statement) (sql.Node, []Origin, error) {
	q, ok := p.overOneTable(ctx, stmt.AST)
	if !ok || stmt.Explain != nil || stmt.Verb != "" || q.from.Hints != nil {
		return nil, nil, nil
	}
	index, key := p.UniqueKey(q.table, q.query.Where, q)
	if index == nil || !q.isSimple() || !q.takesFirstRow() {
		return nil, nil, nil
	}
	schema, origins := q.plainColumns()
	if origins == nil {
		return nil, nil, nil
	}
	env := p.session.Env()
	cursor, err := p.session.Storage().Open(ctx, storage.Scan{Index: index, Ranges: []storage.Range{index.Equal(env, key...)}})
	if err != nil {
		return nil, nil, err
	}
	record, err := cursor.Next()
	if record == "" {
		return Rows(schema, nil), origins, err
	}
	row := make(sql.Row, len(origins))
	for i, origin := range origins {
		row[i] = origin.Column.Cell(env, record)
	}
	return Rows(schema, []sql.Row{row}), origins, nil
}

// plainColumns describes the select list, or returns nothing if an item is no column.
func (q *simpleQuery) plainColumns() (sql.Schema, []Origin) {
	width, alias := len(q.query.SelectExprs), cmp.Or(q.from.As.String(), q.table.Name)
	if _, star := q.query.SelectExprs[0].(*sqlparser.StarExpr); star {
		width += len(q.table.Columns) - 1
	}
	schema, origins := make(sql.Schema, 0, width), make([]Origin, 0, width)
	add := func(name string, c *storage.Column) {
		described := q.schema[c.Ordinal]
		if name != c.Name {
			described = &sql.Column{Name: name, Type: described.Type, Nullable: described.Nullable}
		}
		schema, origins = append(schema, described), append(origins, Origin{q.table, c, alias})
	}
	for _, item := range q.query.SelectExprs {
		named, ok := item.(*sqlparser.AliasedExpr)
		if !ok {
			for _, c := range q.table.Columns {
				if !c.Hidden {
					add(c.Name, c)
				}
			}
			continue
		}
		name, ok := named.Expr.(*sqlparser.ColName)
		if !ok {
			return nil, nil
		}
		add(cmp.Or(named.As.String(), name.Name.String()), q.Column(name))
	}
	return schema, origins
}

// takesFirstRow reports whether LIMIT, if there is one, lets a single row through.
func (q *simpleQuery) takesFirstRow() bool {
	if q.query.Limit == nil {
		return true
	}
	count, err := q.expression(q.query.Limit.Rowcount)
	if err != nil || q.query.Limit.Offset != nil {
		return false
	}
	rows, err := count.Eval(q.ctx, nil)
	return err == nil && rows != int64(0)
}

// Column implements Names.
func (q *simpleQuery) Column(name *sqlparser.ColName) *storage.Column {
	if !q.resolves(name) {
		return nil
	}
	return q.table.Columns[q.position(name)]
}

// Constant implements Names.
func (*simpleQuery) Constant(e sqlparser.Expr) (value.Value, sql.CollationID) {
	v, _ := syntax.Constant(e)
	return v, sql.Collation_Unspecified
}
