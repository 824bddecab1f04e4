package syntax

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/tacitsql/tacit/expression"
)

type operands = []sql.Expression

const likeFunction = "__like"

var (
	opAnd = newOperator("and", func(ctx *sql.Context, o operands) (sql.Expression, error) { return expression.NewAnd(ctx, o...) })
	opOr  = newOperator("or", func(ctx *sql.Context, o operands) (sql.Expression, error) { return expression.NewOr(ctx, o...) })
	opXor = newOperator("xor", func(ctx *sql.Context, o operands) (sql.Expression, error) { return expression.NewXor(ctx, o[0], o[1]) })
	opNot = prefixOperator("not", expression.NewNot)

	// These are keyed by vitess's spelling of the operator.
	prefixes = map[string]*operator{
		sqlparser.UMinusStr: prefixOperator("negate", expression.NewNegation),
		sqlparser.TildaStr:  prefixOperator("~", expression.NewBitNot),
		sqlparser.BangStr:   opNot,
		sqlparser.BinaryStr: castOperator(&sqlparser.ConvertType{Type: "binary"}, ""),
	}
	inSubquery = map[string]*operator{
		sqlparser.InStr:    quantifiedOperator("=", false),
		sqlparser.NotInStr: quantifiedOperator("<>", true),
	}
	arithmetic = operatorsOf(arithmeticOperator, "+", "-", "*", "/", "%", "div", "&", "|", "^", "<<", ">>")
	predicates = operatorsOf(predicateOperator, "=", "!=", "<", "<=", ">", ">=", "<=>", "in", "not in", "between", "not between",
		"is null", "is not null", "is true", "is not true", "is false", "is not false")
)

func newOperator(text string, build func(*sql.Context, operands) (sql.Expression, error)) *operator {
	op := &operator{text: text, build: build}
	op.leaf = sqlparser.InjectedExpr{Expression: op}
	return op
}

func operatorsOf(define func(spelling string) *operator, spellings ...string) map[string]*operator {
	all := map[string]*operator{}
	for _, spelling := range spellings {
		all[spelling] = define(spelling)
	}
	return all
}

func prefixOperator(text string, build func(*sql.Context, sql.Expression) (sql.Expression, error)) *operator {
	return newOperator(text, func(ctx *sql.Context, o operands) (sql.Expression, error) { return build(ctx, o[0]) })
}

func arithmeticOperator(symbol string) *operator {
	return newOperator(symbol, func(ctx *sql.Context, o operands) (sql.Expression, error) {
		return expression.NewArithmetic(ctx, symbol, o[0], o[1])
	})
}

func predicateOperator(spelling string) *operator {
	op, _ := expression.ParseOp(spelling)
	test, isTest := expression.ParseTest(spelling)
	name, negated := strings.CutPrefix(spelling, "not ")
	return newOperator(spelling, func(ctx *sql.Context, o operands) (sql.Expression, error) {
		switch {
		case isTest:
			return expression.NewIs(ctx, test, o[0])
		case name == sqlparser.InStr:
			return expression.NewIn(ctx, negated, o[0], o[1:]...)
		case name == sqlparser.BetweenStr:
			return expression.NewBetween(ctx, negated, o[0], o[1], o[2])
		}
		return expression.NewComparison(ctx, op, o[0], o[1])
	})
}

func quantifiedOperator(symbol string, all bool) *operator {
	op, _ := expression.ParseOp(symbol)
	return newOperator(fmt.Sprint(symbol, " all ", all), func(ctx *sql.Context, o operands) (sql.Expression, error) {
		return expression.NewQuantified(ctx, op, all, o[0], o[1])
	})
}

func caseOperator(hasSubject, hasElse bool) *operator {
	return newOperator(fmt.Sprint("case ", hasSubject, hasElse), func(ctx *sql.Context, o operands) (sql.Expression, error) {
		return expression.NewCase(ctx, hasSubject, hasElse, o...)
	})
}

func collateOperator(name string) *operator {
	return newOperator("collate "+name, func(ctx *sql.Context, o operands) (sql.Expression, error) {
		return expression.NewCollate(ctx, o[0], name)
	})
}

// castOperator takes the name by which warnings know the result, which may be empty.
func castOperator(to *sqlparser.ConvertType, column string) *operator {
	target := expression.CastTarget{Name: to.Type, Length: castSize(to.Length), Scale: castSize(to.Scale), Charset: to.Charset, Column: column}
	return newOperator("cast "+sqlparser.String(to), func(ctx *sql.Context, o operands) (sql.Expression, error) {
		return expression.NewCast(ctx, o[0], target)
	})
}

func castSize(size *sqlparser.SQLVal) int {
	if size == nil {
		return -1
	}
	n, err := strconv.Atoi(string(size.Val))
	if err != nil {
		return math.MaxInt
	}
	return n
}
