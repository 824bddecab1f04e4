package expression

import (
	"fmt"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	gms "github.com/dolthub/go-mysql-server/sql/expression"

	"github.com/tacitsql/tacit/expression/collation"
	"github.com/tacitsql/tacit/expression/diag"
	"github.com/tacitsql/tacit/expression/value"
)

// Coercibility says how readily an operand gives up its collation. The lowest wins.
type Coercibility byte

// The values of COERCIBILITY().
const (
	Explicit Coercibility = iota
	// Conflicting is the result of joining two collations of which neither wins.
	Conflicting
	Implicit
	SystemConstant
	Coercible
	Numeric
	Ignorable
)

func (c Coercibility) String() string {
	return [...]string{"EXPLICIT", "NONE", "IMPLICIT", "SYSCONST", "COERCIBLE", "NUMERIC", "IGNORABLE"}[c]
}

var errCannotConvert = diag.Kind{Code: 3854, State: "HY000", Format: "Cannot convert string '%s' from %s to %s"}

// DefaultCollation is the collation that a character set has in MySQL 8.
func DefaultCollation(charset sql.CharacterSetID) sql.CollationID {
	if charset == sql.CharacterSet_utf8mb4 {
		return collation.Default
	}
	return charset.DefaultCollation()
}

func coercibilityOf(ctx *sql.Context, e sql.Expression, t *value.Type) Coercibility {
	if t.Kind == value.Null {
		return Ignorable
	}
	if _, isColumn := e.(*gms.GetField); isColumn && t.Kind == value.Bit {
		return Implicit
	}
	if !t.Kind.IsText() && t.Kind != value.JSON {
		return Numeric
	}
	switch e := e.(type) {
	case *gms.SystemVar:
		return SystemConstant
	case *gms.GetField, *gms.UserVar:
	case sql.CollationCoercible:
		if _, coercibility := e.CollationCoercibility(ctx); coercibility < byte(Numeric) {
			return Coercibility(coercibility)
		}
		return Coercible
	}
	return Implicit
}

// claim is an operand's bid for the collation of a result.
type claim struct {
	id           sql.CollationID
	coercibility Coercibility
}

func (c claim) String() string { return fmt.Sprintf("(%s,%s)", c.id.Name(), c.coercibility) }

// beats reports whether text of another character set is converted to c's.
func (c claim) beats(other claim) bool {
	if c.coercibility != other.coercibility {
		return c.coercibility < other.coercibility &&
			(other.coercibility >= SystemConstant || c.breadth() > ownScript || other.breadth() == onlyASCII || other.breadth() == anyBytes)
	}
	return c.breadth() > other.breadth()
}

// What a character set can hold, from the least to the most.
const (
	onlyASCII = iota
	ownScript
	basicPlane
	allUnicode
	preferredUnicode
	anyBytes
)

func (c claim) breadth() int {
	switch c.id.CharacterSet() {
	case sql.CharacterSet_ascii:
		return onlyASCII
	case sql.CharacterSet_utf8mb3, sql.CharacterSet_ucs2:
		return basicPlane
	case sql.CharacterSet_utf16, sql.CharacterSet_utf16le, sql.CharacterSet_utf32:
		return allUnicode
	case sql.CharacterSet_utf8mb4:
		return preferredUnicode
	case sql.CharacterSet_binary:
		return anyBytes
	default:
		return ownScript
	}
}

func (c claim) join(other claim) (claim, bool) {
	if c.id.CharacterSet() != other.id.CharacterSet() {
		if c.beats(other) {
			return c, true
		}
		return other, other.beats(c)
	}
	byCode, otherByCode := strings.HasSuffix(c.id.Name(), "_bin"), strings.HasSuffix(other.id.Name(), "_bin")
	switch {
	case c.coercibility > other.coercibility:
		return other, true
	case c.coercibility < other.coercibility || c.id == other.id:
		return c, true
	case c.coercibility == Explicit || byCode && otherByCode:
		return c, false
	case byCode:
		return c, true
	case otherByCode:
		return other, true
	}
	return claim{c.id.CharacterSet().BinaryCollation(), Conflicting}, true
}

// ResultCollation picks the collation of a string that is made from operands.
// operation names the function in the error for an illegal mix.
func ResultCollation(ctx *sql.Context, operation string, operands ...Operand) (sql.CollationID, Coercibility, error) {
	winner := claim{value.EnvOf(ctx).Collation, Ignorable}
	for i := range operands {
		if operands[i].Coercibility >= Numeric && operands[i].Type.Kind != value.Bit {
			continue
		}
		var ok bool
		if winner, ok = winner.join(claim{operands[i].Type.Collation, min(operands[i].Coercibility, Coercible)}); !ok {
			return 0, 0, illegalMix(operation, operands)
		}
	}
	return winner.id, min(winner.coercibility, Coercible), nil
}

// winningCollation is ResultCollation, where a tie is an error.
func winningCollation(ctx *sql.Context, operation string, operands []Operand) (sql.CollationID, error) {
	id, coercibility, err := ResultCollation(ctx, operation, operands...)
	if err == nil && coercibility == Conflicting {
		return 0, illegalMix(operation, operands)
	}
	return id, err
}

// ComparisonCollation picks the collation in which operands are compared as strings.
func ComparisonCollation(ctx *sql.Context, operation string, operands ...Operand) (sql.CollationID, error) {
	id, err := winningCollation(ctx, operation, operands)
	switch {
	case err != nil:
		return 0, err
	case !collation.Of(id).Supported():
		return 0, diag.NotSupported.New("collation " + id.Name())
	}
	for i := range operands {
		literal := operands[i].Literal()
		if literal == nil || literal.Val.Kind() != value.String || id == sql.Collation_binary || id.CharacterSet() == operands[i].Type.Collation.CharacterSet() {
			continue
		}
		if literal.Val.IsBinary() {
			if _, ok := collation.Of(id).Decode(literal.Val.Text()); !ok {
				return 0, errCannotConvert.New(literal.Val.Quoted(), "binary", id.CharacterSet().Name())
			}
		} else if _, ok := collation.Of(id).Encode(literal.Val.Text()); !ok {
			return 0, illegalMix(operation, operands)
		}
	}
	return id, nil
}

func illegalMix(operation string, operands []Operand) error {
	claims := make([]string, len(operands))
	for i, o := range operands {
		bid := claim{o.Type.Collation, o.Coercibility}
		if o.Coercibility == Numeric {
			bid.id = sql.Collation_latin1_swedish_ci
		}
		claims[i] = bid.String()
	}
	code, list := uint16(1271), ""
	switch len(operands) {
	case 2:
		code, list = 1267, " "+strings.Join(claims, " and ")
	case 3:
		code, list = 1270, " "+strings.Join(claims, ", ")
	}
	return &diag.Error{Code: code, State: "HY000", Message: "Illegal mix of collations" + list + " for operation '" + operation + "'"}
}

// recode returns v, a value of type from, as a string in the character set of to.
func recode(v value.Value, from *value.Type, to sql.CollationID) value.Value {
	if v.IsNull() {
		return v
	}
	text := v.Text()
	switch {
	case !v.Kind().IsText():
		text = string(from.AppendText(nil, v))
	case to == sql.Collation_binary && !v.IsBinary():
		text = from.Collator().Bytes(text)
	case to != sql.Collation_binary && v.IsBinary():
		text, _ = collation.Of(to).Decode(text)
	}
	if to == sql.Collation_binary {
		return value.NewBinary(text)
	}
	return value.NewString(text)
}
