package syntax

import (
	"strconv"

	"github.com/dolthub/vitess/go/vt/sqlparser"
)

func (p *plainParser) condition() sqlparser.Expr {
	e := p.conjunction()
	for p.take("OR") {
		e = &sqlparser.OrExpr{Left: e, Right: p.conjunction()}
	}
	return e
}

func (p *plainParser) conjunction() sqlparser.Expr {
	e := p.predicate()
	for p.take("AND") {
		e = &sqlparser.AndExpr{Left: e, Right: p.predicate()}
	}
	return e
}

func (p *plainParser) predicate() sqlparser.Expr {
	left := p.sum()
	switch {
	case p.isComparison(p.at):
		operator := p.spelling(p.at)
		if p.at++; operator == "<>" {
			operator = sqlparser.NotEqualStr
		}
		return &sqlparser.ComparisonExpr{Operator: operator, Left: left, Right: p.sum()}
	case p.take("IN"):
		var list sqlparser.ValTuple
		p.expect("(")
		for more := true; more; more = p.take(",") {
			list = append(list, p.sum())
		}
		p.expect(")")
		return &sqlparser.ComparisonExpr{Operator: sqlparser.InStr, Left: left, Right: list}
	case p.take("LIKE"):
		return &sqlparser.ComparisonExpr{Operator: sqlparser.LikeStr, Left: left, Right: p.operand()}
	case p.take("BETWEEN"):
		from := p.sum()
		p.expect("AND")
		return &sqlparser.RangeCond{Operator: sqlparser.BetweenStr, Left: left, From: from, To: p.sum()}
	case p.take("IS"):
		test := &sqlparser.IsExpr{Operator: sqlparser.IsNullStr, Expr: left}
		if p.take("NOT") {
			test.Operator = sqlparser.IsNotNullStr
		}
		p.expect("NULL")
		return test
	}
	return left
}

func (p *plainParser) sum() sqlparser.Expr {
	e := p.operand()
	for p.take("+") || p.take("-") {
		e = &sqlparser.BinaryExpr{Operator: p.spelling(p.at - 1), Left: e, Right: p.operand()}
	}
	return e
}

func (p *plainParser) operand() sqlparser.Expr {
	kind, text := p.kind(p.at), p.spelling(p.at)
	switch {
	case kind == tokenInteger:
		p.at++
		return sqlparser.NewIntVal([]byte(text))
	case kind == tokenFraction:
		p.at++
		return sqlparser.NewFloatVal([]byte(text))
	case kind == tokenString:
		p.at++
		return sqlparser.NewStrVal(appendUnquoted(make([]byte, 0, len(text)), text, false)) // a backslash is respelled
	case kind == tokenParameter:
		p.at, p.placeholders = p.at+1, p.placeholders+1
		return sqlparser.NewValArg([]byte(":v" + strconv.Itoa(p.placeholders)))
	case p.take("NULL"):
		return &sqlparser.NullVal{}
	case p.take("TRUE") || p.take("FALSE"):
		return sqlparser.BoolVal(len(text) == len("TRUE"))
	case p.take("("):
		e := &sqlparser.ParenExpr{Expr: p.condition()}
		p.expect(")")
		return e
	case p.is(p.at+1, "(") && p.is(p.at, "COUNT", "SUM", "AVG", "MIN", "MAX"):
		p.at += 2
		var argument sqlparser.SelectExpr = &sqlparser.StarExpr{}
		if !p.take("*") {
			argument = &sqlparser.AliasedExpr{Expr: p.column()}
		}
		p.expect(")")
		return &sqlparser.FuncExpr{Name: sqlparser.NewColIdent(text), Exprs: sqlparser.SelectExprs{argument}}
	}
	return p.column()
}
