package syntax

import (
	"context"

	"github.com/dolthub/go-mysql-server/sql"
	gmsexpression "github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/vitess/go/vt/sqlparser"
)

// The binder builds its own node for every operator of the grammar, and converts literals while it does. A call of a
// function is the one node that it leaves to us and that vitess's walkers look into. So an operator is marked as a call
// of markerName, whose first argument is a leaf that holds the operator.
const markerName = "__operator"

// MarkerFunction is the function that the catalog must have for marked trees to bind.
var MarkerFunction sql.Function = sql.FunctionN{
	Name: markerName,
	Fn: func(ctx *sql.Context, args ...sql.Expression) (sql.Expression, error) {
		if len(args) > 0 {
			if op, ok := args[0].(*operator); ok {
				return op.build(ctx, args[1:])
			}
		}
		return nil, sql.ErrFunctionNotFound.New(markerName)
	},
}

// operator builds an expression from bound operands.
type operator struct {
	// The binder wants every argument to be an expression. Nothing evaluates this one.
	gmsexpression.Star
	text  string
	build func(ctx *sql.Context, operands []sql.Expression) (sql.Expression, error)
	// leaf is the operator in a syntax tree.
	leaf sqlparser.Expr
}

func (op *operator) String() string { return op.text }

// WithResolvedChildren implements sqlparser.Injectable.
func (op *operator) WithResolvedChildren(context.Context, []any) (any, error) { return op, nil }

func (op *operator) marker(operands ...sqlparser.Expr) sqlparser.Expr {
	return newCall(markerName, op.leaf, operands)
}

func call(name string, arguments ...sqlparser.Expr) *sqlparser.FuncExpr {
	return newCall(name, arguments[0], arguments[1:])
}

func newCall(name string, first sqlparser.Expr, others []sqlparser.Expr) *sqlparser.FuncExpr {
	items := make([]sqlparser.AliasedExpr, 1+len(others))
	e := &sqlparser.FuncExpr{Name: sqlparser.NewColIdent(name), Exprs: make(sqlparser.SelectExprs, len(items))}
	for i := range items {
		if items[i].Expr = first; i > 0 {
			items[i].Expr = others[i-1]
		}
		e.Exprs[i] = &items[i]
	}
	return e
}

// builder is a leaf whose expression is made anew at each binding.
type builder struct {
	text  string
	build func(ctx *sql.Context) (sql.Expression, error)
}

func (b *builder) String() string { return b.text }

// WithResolvedChildren implements sqlparser.Injectable.
func (b *builder) WithResolvedChildren(ctx context.Context, _ []any) (any, error) {
	return b.build(ctx.(*sql.Context))
}

func (b *builder) leaf() sqlparser.Expr { return sqlparser.InjectedExpr{Expression: b} }
