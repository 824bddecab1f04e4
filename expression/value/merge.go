package value

import (
	"github.com/dolthub/go-mysql-server/sql"

	"github.com/tacitsql/tacit/expression/collation"
)

// Merge returns the type that holds values of all the given types: the result
// of CASE, COALESCE or UNION. Text takes the collation of the first text among
// them; a caller that knows the coercibilities corrects that.
func Merge(env *Env, all ...*Type) *Type {
	merged := NullType
	for _, t := range all {
		merged = mergePair(env, merged, t)
	}
	if merged.Kind == Enum || merged.Kind == Set {
		return StringType(merged.Precision, merged.Collation)
	}
	return merged
}

func mergePair(env *Env, a, b *Type) *Type {
	if a.Kind > b.Kind && (!a.Kind.IsText() || !b.Kind.IsText()) {
		a, b = b, a
	}
	scale := max(a.Scale, b.Scale)
	switch {
	case a.Kind == Null, a == b:
		return b
	case a.Kind == b.Kind && (a.Kind == Bit || a.Kind == JSON || a.Kind == Other):
		return wider(a, b)
	case b.Kind.IsInteger():
		return mergeIntegers(a, b)
	case b.Kind == Decimal:
		return DecimalType(max(a.Digits(), b.Digits())+scale, scale)
	case b.Kind == Float && (a.Kind == Float || a.Kind.IsInteger() && a.Bits != 32):
		return FixedType(Float, max(a.Precision, b.Precision), scale)
	case b.Kind.IsFloat():
		return FixedType(Double, max(a.Precision, b.Precision), scale)
	case a.Kind == Time && b.Kind == Time:
		return TimeType(scale)
	case a.Kind == Timestamp && b.Kind == Timestamp:
		return timestampTypes[scale]
	case a.Kind.IsTemporal() && b.Kind.IsTemporal():
		return DatetimeType(scale)
	}
	return StringType(max(a.TextLength(), b.TextLength()), mergeCollations(env, a, b))
}

func wider(a, b *Type) *Type {
	if a.Bits > b.Bits || a.Bits == b.Bits && a.Precision > b.Precision {
		return a
	}
	return b
}

// mergeIntegers takes a no later in the order of kinds than b.
func mergeIntegers(a, b *Type) *Type {
	switch {
	case a.Kind == b.Kind:
		return wider(a, b)
	case b.Kind == Year && a.Bits > b.Bits:
		return a
	case a.Unsigned:
		return UintType
	case b.Bits < a.Bits:
		return a
	case b.Bits < 64:
		return IntType
	}
	return DecimalType(max(a.Digits(), b.Digits()), 0)
}

func mergeCollations(env *Env, pair ...*Type) sql.CollationID {
	merged := sql.Collation_Unspecified
	for _, t := range pair {
		switch {
		case t.IsBinary() || t.Kind == Bit || t.Kind == Other:
			return sql.Collation_binary
		case merged == sql.Collation_Unspecified && (t.Kind.IsText() || t.Kind == JSON):
			merged = t.Collation
		}
	}
	if merged == sql.Collation_Unspecified {
		return env.Collation
	}
	return merged
}

// Coerce converts v to the kind and the decimals of a type, without checking
// its range or length. It is meant for a type that Merge has chosen.
func Coerce(env *Env, v Value, to *Type) Value {
	if v.IsNull() {
		return v
	}
	switch to.Kind {
	case Int, Uint, Year, Bit:
		n := to.FromWord(v.ToInteger(env, to.Unsigned).word)
		return pack(n.Kind(), n.Scale(), v.form()&boolean, n.word)
	case Decimal:
		return v.ToDecimal(env).Round(to.Scale)
	case Float:
		return to.fromFloat(float64(float32(v.ToDouble(env))), Float)
	case Double:
		return to.fromFloat(v.ToDouble(env), Double)
	case String:
		if to.IsBinary() {
			return NewBinary(v.Text())
		}
		return NewString(v.Text())
	case Date, Datetime, Timestamp:
		if m, ok := v.ToDatetime(env); ok {
			return to.fromMoment(m)
		}
		return Value{}
	case Time:
		if s, ok := v.ToTime(env); ok {
			return NewTime(s, to.Scale)
		}
		return Value{}
	case JSON:
		return NewJSON(v.ToJSON())
	default:
		return v
	}
}

// Collator returns the collation of a text type.
func (t *Type) Collator() *collation.Collation {
	if t.order != nil {
		return t.order
	}
	return collation.Of(t.Collation)
}
