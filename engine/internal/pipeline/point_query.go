package pipeline

import (
	"cmp"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/tacitsql/tacit/engine/internal/syntax"
	"github.com/tacitsql/tacit/expression/value"
	"github.com/tacitsql/tacit/storage"
)

// pointQuery selects plain columns of the row with a unique key. It is ready without binding or planning.
type pointQuery struct {
	finished // for the schema; it holds no rows
	index    *storage.Index
	key      []value.Value
	origins  []Origin
}

// Origin is the stored column that a result's column shows.
type Origin struct {
	Table  *storage.Table
	Column *storage.Column
	// Alias is the query's name for the table.
	Alias string
}

// asPoint returns nil for any other statement.
func (p *Pipeline) asPoint(ctx *sql.Context, stmt *syntax.Statement) *pointQuery {
	q, ok := p.overOneTable(ctx, stmt.AST)
	if !ok || stmt.Explain != nil || stmt.Verb != "" || q.from.Hints != nil {
		return nil
	}
	index, key := p.UniqueKey(q.table, q.query.Where, q)
	if index == nil || !q.isSimple() || !q.takesFirstRow() {
		return nil
	}
	width := len(q.query.SelectExprs)
	if _, star := q.query.SelectExprs[0].(*sqlparser.StarExpr); star {
		width += len(q.table.Columns) - 1
	}
	point := &pointQuery{finished{schema: make(sql.Schema, 0, width)}, index, key, make([]Origin, 0, width)}
	alias := cmp.Or(q.from.As.String(), q.table.Name)
	add := func(name string, c *storage.Column) {
		described := q.schema[c.Ordinal]
		if name != c.Name {
			described = &sql.Column{Name: name, Type: described.Type, Nullable: described.Nullable}
		}
		point.schema = append(point.schema, described)
		point.origins = append(point.origins, Origin{q.table, c, alias})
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
			return nil
		}
		add(cmp.Or(named.As.String(), name.Name.String()), q.Column(name))
	}
	return point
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

// Each implements streamer.
func (q *pointQuery) Each(ctx *sql.Context, _ sql.Row, visit func(sql.Row) error) error {
	env := value.EnvOf(ctx)
	cursor, err := storage.SessionOf(ctx).Open(ctx, storage.Scan{Index: q.index, Ranges: []storage.Range{q.index.Equal(env, q.key...)}})
	if err != nil {
		return err
	}
	record, err := cursor.Next()
	if record == "" {
		return err
	}
	row := make(sql.Row, len(q.origins))
	for i, origin := range q.origins {
		row[i] = origin.Column.Cell(env, record)
	}
	return visit(row)
}
