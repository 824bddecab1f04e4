package binder

import (
	"context"
	"strconv"
	"sync/atomic"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/tacitsql/tacit/analyzer/aggregate"
	"github.com/tacitsql/tacit/analyzer/bound"
	"github.com/tacitsql/tacit/expression/diag"
)

// GMS's binder merges aggregates whose text differs only in letter case, keeps their details private, and refuses a
// window function beside GROUP BY. So a window function passes through it as a scalar, and an aggregate as the argument
// of one of its own aggregates, which gives the query the right scopes.

const carrierFunction = "first"

// Call rewrites a call of an aggregate or window function, GROUPING or ANY_VALUE for Bind, and returns any other
// expression as it is. windows is the WINDOW clause of the enclosing SELECT.
func Call(e sqlparser.Expr, windows sqlparser.Window) (sqlparser.Expr, error) {
	switch e := e.(type) {
	case *sqlparser.GroupConcatExpr:
		call := &callSyntax{Call: bound.Call{Function: aggregate.Lookup("group_concat"), Distinct: e.Distinct != "", Separator: ","}}
		if !e.Separator.DefaultSeparator {
			call.Separator = e.Separator.SeparatorString
		}
		if err := call.readArgs(e.Exprs); err != nil {
			return nil, err
		}
		for _, key := range e.OrderBy {
			if err := call.readConcatOrder(key); err != nil {
				return nil, err
			}
		}
		return call.carry(), nil
	case *sqlparser.FuncExpr:
		return function(e, windows)
	}
	return e, nil
}

// IsCall reports whether a node is an aggregate or a window function that Call has rewritten.
func IsCall(node sqlparser.SQLNode) bool {
	injected, _ := node.(sqlparser.InjectedExpr)
	call, ok := injected.Expression.(*callSyntax)
	return ok && scalarFunctions[call.Function.Name] == nil
}

func function(e *sqlparser.FuncExpr, windows sqlparser.Window) (sqlparser.Expr, error) {
	name := e.Name.Lowered()
	f := aggregate.Lookup(name)
	if f == nil {
		f = scalarFunctions[name]
	}
	if f == nil || !e.Qualifier.IsEmpty() {
		return e, nil
	}
	call := &callSyntax{Call: bound.Call{Function: f, Distinct: e.Distinct}}
	if err := call.readArgs(e.Exprs); err != nil {
		return nil, err
	}
	switch {
	case e.Over != nil:
		if err := call.readWindow((*sqlparser.WindowDef)(e.Over), windows); err != nil {
			return nil, err
		}
	case f.OverWindow != nil:
		return nil, errSyntax.New(name)
	case scalarFunctions[name] == nil:
		return call.carry(), nil
	}
	return sqlparser.InjectedExpr{Expression: call, Children: call.children}, nil
}

// callSyntax is a call whose expressions are still to be bound. The children are in the order of Call.Children.
type callSyntax struct {
	bound.Call
	children sqlparser.Exprs
	// serial tells GMS one aggregate from another. It is 0 for a call without a carrier.
	serial uint64
}

var serials atomic.Uint64

func (c *callSyntax) carry() sqlparser.Expr {
	c.serial = serials.Add(1)
	argument := &sqlparser.AliasedExpr{Expr: sqlparser.InjectedExpr{Expression: c, Children: c.children}}
	return &sqlparser.FuncExpr{Name: sqlparser.NewColIdent(carrierFunction), Exprs: sqlparser.SelectExprs{argument}}
}

// Uncarried takes an aggregate out of its carrier, for a query that is bound without GMS. It returns anything else as it is.
func Uncarried(e sqlparser.Expr) sqlparser.Expr {
	carrier, ok := e.(*sqlparser.FuncExpr)
	if !ok || len(carrier.Exprs) != 1 || carrier.Name.String() != carrierFunction {
		return e
	}
	if argument, ok := carrier.Exprs[0].(*sqlparser.AliasedExpr); ok {
		injected, _ := argument.Expr.(sqlparser.InjectedExpr)
		if call, ok := injected.Expression.(*callSyntax); ok && call.serial != 0 {
			return sqlparser.InjectedExpr{Expression: &callSyntax{Call: call.Call, children: call.children}, Children: injected.Children}
		}
	}
	return e
}

func (c *callSyntax) readArgs(args sqlparser.SelectExprs) error {
	f := c.Function
	if len(args) == 1 && f.Name == "count" && !c.Distinct {
		if star, ok := args[0].(*sqlparser.StarExpr); ok && star.TableName.IsEmpty() {
			return nil
		}
	}
	if len(args) < f.MinArgs || len(args) > f.MaxArgs || f.Name == "count" && len(args) > 1 && !c.Distinct {
		return errSyntax.New(sqlparser.String(args) + ")")
	}
	for _, arg := range args {
		aliased, ok := arg.(*sqlparser.AliasedExpr)
		if !ok {
			return errSyntax.New(sqlparser.String(arg) + ")")
		}
		c.children = append(c.children, aliased.Expr)
	}
	c.Args = make([]sql.Expression, len(args))
	return nil
}

func (c *callSyntax) readConcatOrder(key *sqlparser.Order) error {
	e := key.Expr
	if injected, ok := markPosition(e).(sqlparser.InjectedExpr); ok {
		if m, ok := injected.Expression.(*marker); ok {
			if m.position < 1 || m.position > len(c.Args) {
				return diag.UnknownColumn.New(m.String(), orderClause.String())
			}
			e = c.children[m.position-1]
		}
	}
	c.addOrder(e, key.Direction)
	return nil
}

func (c *callSyntax) addOrder(e sqlparser.Expr, direction string) {
	c.children = append(c.children, e)
	c.Order = append(c.Order, bound.SortKey{Descending: direction == sqlparser.DescScr})
}

var boundKinds = map[sqlparser.BoundType]bound.BoundKind{
	sqlparser.UnboundedPreceding: bound.UnboundedPreceding,
	sqlparser.ExprPreceding:      bound.Preceding,
	sqlparser.CurrentRow:         bound.CurrentRow,
	sqlparser.ExprFollowing:      bound.Following,
	sqlparser.UnboundedFollowing: bound.UnboundedFollowing,
}

const unnamedWindow = "<unnamed window>"

func (c *callSyntax) readWindow(over *sqlparser.WindowDef, windows sqlparser.Window) error {
	if c.Distinct {
		return errUnsupported.New("<window function>(DISTINCT ..)")
	}
	window, err := inherit(over, windows, len(windows))
	if err != nil {
		return err
	}
	c.Windowed = true
	c.children = append(c.children, window.PartitionBy...)
	c.Partition = make([]sql.Expression, len(window.PartitionBy))
	for _, key := range window.OrderBy {
		c.addOrder(key.Expr, key.Direction)
	}
	c.Frame.End.Kind = bound.CurrentRow
	if window.Frame == nil {
		return nil
	}
	c.Frame.Rows = window.Frame.Unit == sqlparser.RowsUnit
	c.readBound(&c.Frame.Start, window.Frame.Extent.Start)
	c.readBound(&c.Frame.End, window.Frame.Extent.End)
	if start, end := c.Frame.Start.Kind, c.Frame.End.Kind; start > end || start == bound.UnboundedFollowing || end == bound.UnboundedPreceding {
		return errFrameIllegal.New(unnamedWindow)
	}
	return nil
}

func (c *callSyntax) readBound(to *bound.FrameBound, from *sqlparser.FrameBound) {
	if from == nil {
		return
	}
	if to.Kind = boundKinds[from.Type]; to.Kind == bound.Preceding || to.Kind == bound.Following {
		c.children = append(c.children, from.Expr)
	}
}

// inherit returns the window with the clauses of the named windows that it builds on, through at most depth of them.
func inherit(window *sqlparser.WindowDef, windows sqlparser.Window, depth int) (sqlparser.WindowDef, error) {
	if window.NameRef.IsEmpty() {
		return *window, nil
	}
	for _, named := range windows {
		if !named.Name.Equal(window.NameRef) {
			continue
		}
		if depth == 0 {
			return *window, errWindowCycle.New()
		}
		base, err := inherit(named, windows, depth-1)
		switch {
		case err != nil:
			return base, err
		case len(window.PartitionBy) > 0:
			return base, errWindowPartition.New()
		case base.Frame != nil && (window.Frame != nil || len(window.OrderBy) > 0):
			return base, errWindowFrame.New(named.Name.String())
		case len(window.OrderBy) > 0 && len(base.OrderBy) > 0:
			return base, errWindowOrder.New(unnamedWindow, named.Name.String())
		case len(window.OrderBy) > 0:
			base.OrderBy = window.OrderBy
		}
		if window.Frame != nil {
			base.Frame = window.Frame
		}
		return base, nil
	}
	return *window, errNoSuchWindow.New(window.NameRef.String())
}

// String is what the syntax tree prints for the call.
func (c *callSyntax) String() string {
	return c.Function.Name + "(" + sqlparser.String(c.children) + ")"
}

// WithResolvedChildren implements sqlparser.Injectable.
func (c *callSyntax) WithResolvedChildren(_ context.Context, children []any) (any, error) {
	exprs, err := expressionsOf(children)
	if err != nil {
		return nil, err
	}
	switch c.Function {
	case anyValueFunction:
		return &anyValue{exprs[0]}, nil
	case groupingFunction:
		return &grouping{args: exprs}, nil
	}
	call, err := c.WithChildren(nil, exprs...)
	if err != nil || c.serial == 0 {
		return call, err
	}
	return &carried{call, c.serial}, nil
}

// carried is an aggregate inside its carrier.
type carried struct {
	sql.Expression
	serial uint64
}

func (c *carried) String() string { return "#" + strconv.FormatUint(c.serial, 10) }

func (c *carried) WithChildren(ctx *sql.Context, children ...sql.Expression) (sql.Expression, error) {
	call, err := c.Expression.WithChildren(ctx, children...)
	return &carried{call, c.serial}, err
}
