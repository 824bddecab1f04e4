package value

import (
	"math"
	"strings"
)

// isSpelled reports a string that a numeric column has to parse.
func (v Value) isSpelled() bool { return (v.Kind() == String || v.Kind() == Other) && !v.IsHex() }

// wholeNumber rounds v to an Int or a Uint. Overflow means that neither holds
// it, or that it is a negative DECIMAL, however small, bound for an unsigned column.
func wholeNumber(env *Env, v Value, unsigned bool) (Value, Fault) {
	switch {
	case v.Kind() == Int || v.Kind() == Uint:
		return v, Clean
	case v.isSpelled():
		return parseWholeNumber(v.text())
	case v.IsHex() && len(strings.TrimLeft(v.text(), "\x00")) > 8:
		return NewUint(math.MaxUint64), Overflow
	case v.Kind().IsFloat():
		if f := v.Float(); f < math.MinInt64 || f >= math.MaxUint64 {
			return doubleToInteger(f, true), Overflow
		}
		return doubleToInteger(v.Float(), true), Clean
	case v.Kind() != Decimal:
		return v.ToInteger(env, unsigned), Clean
	case unsigned && v.Sign() < 0:
		return NewInt(0), Overflow
	}
	n, fits := v.Round(0).Integer()
	if !fits {
		return n, Overflow
	}
	return n, Clean
}

func parseWholeNumber(text string) (Value, Fault) {
	d, fault := ParseDecimal(text)
	n, fits := d.Round(0).Integer()
	switch {
	case !fits:
		return n, Overflow
	case fault == Dropped:
		return n, Clean
	case fault == Trailing:
		// An exponent without digits counts as part of the number here.
		text = skipSpaces(text)
		switch strings.ToLower(strings.TrimRight(text[len(scanNumeral(text).text):], " ")) {
		case "e", "e+", "e-":
			return n, Clean
		}
	}
	return n, fault
}

func (c Column) reportInteger(env *Env, v Value, fault Fault) {
	switch fault {
	case Overflow:
		env.Warn(c.outOfRange(env))
	case Invalid:
		env.Warn(c.wrongValue(env, "integer", v))
	case Trailing:
		env.Warn(c.truncated(env))
	}
}

func (c Column) storeInteger(env *Env, v Value) Value {
	n, fault := wholeNumber(env, v, c.Type.Unsigned)
	lowest, highest := c.Type.IntRange()
	word := n.word
	if negative := n.Sign() < 0; negative && n.Int() < lowest {
		word, fault = uint64(lowest), Overflow
	} else if !negative && word > highest {
		word, fault = highest, Overflow
	}
	c.reportInteger(env, v, fault)
	return c.Type.FromWord(word)
}

func (c Column) storeYear(env *Env, v Value) Value {
	const first, last, century = 1901, 2155, 100
	var n Value
	var fault Fault
	switch {
	case v.Kind().IsTemporal():
		n = NewInt(int64(ReadDate(env, v, AllowInvalidDates).Moment.Year()))
	case v.Kind().IsFloat() && (v.Float() < 0 || v.Float() > last):
		fault = Overflow
	case v.Kind().IsFloat():
		n = NewInt(int64(v.Float()))
	default:
		n, fault = wholeNumber(env, v, true)
	}
	year := n.word
	switch {
	case fault == Overflow || year > last || year >= century && year < first:
		year, fault = 0, Overflow
	case fault == Invalid:
	case year < century && (year != 0 || v.isSpelled() && len(v.text()) != len("0000")):
		year = uint64(fullYear(int(year)))
	}
	c.reportInteger(env, v, fault)
	return c.Type.FromWord(year)
}

// storeBit takes the bytes of a string and the two's complement of an integer.
func (c Column) storeBit(env *Env, v Value) Value {
	var word uint64
	fits := true
	switch {
	case v.Kind().IsFloat():
		word = truncatedBits(v.Float())
	case v.Kind().IsExact() || v.Kind() == Enum || v.Kind() == Set:
		n, fault := wholeNumber(env, v, true)
		c.reportInteger(env, v, fault)
		word = n.word
	default:
		bytes := strings.TrimLeft(v.Text(), "\x00")
		word, fits = NewHex(bytes).word, len(bytes) <= 8
	}
	_, highest := c.Type.IntRange()
	switch {
	case fits && word <= highest:
		return c.Type.FromWord(word)
	case env.Mode.Has(Strict):
		env.Warn(errDataTooLong.New(c.Name, env.RowNumber()))
	default:
		env.Warn(c.outOfRange(env))
	}
	return c.Type.FromWord(highest)
}

// truncatedBits cuts f toward zero and clamps it to a signed word.
func truncatedBits(f float64) uint64 { return doubleToInteger(math.Trunc(f), false).word }

func (c Column) storeDecimal(env *Env, v Value) Value {
	t := c.Type
	var d Value
	var fault Fault
	switch {
	case v.isSpelled():
		d, fault = ParseDecimal(v.text())
	case v.Kind().IsFloat():
		d, fault = doubleToDecimal(v.Float())
	default:
		d = v.ToDecimal(env)
	}
	switch {
	case fault == Invalid, fault == Trailing && env.Escalate:
		env.Warn(c.wrongValue(env, "decimal", v))
	case fault == Trailing, fault == Dropped:
		env.Note(c.truncated(env))
	}
	rounded := d.Round(t.Scale)
	switch {
	case t.Unsigned && d.Sign() < 0:
		env.Warn(c.outOfRange(env))
		return t.Zero()
	case fault == Overflow || !rounded.Fits(t.Precision-t.Scale):
		env.Warn(c.outOfRange(env))
		if d.Sign() < 0 {
			return MaxDecimal(t.Precision, t.Scale).Neg()
		}
		return MaxDecimal(t.Precision, t.Scale)
	case d.Scale() > t.Scale && CompareDecimals(d, rounded) != 0:
		env.Note(c.truncated(env))
	}
	return rounded
}

func (c Column) storeFloat(env *Env, v Value) Value {
	t := c.Type
	var f float64
	var fault Fault
	if v.isSpelled() {
		f, fault = ParseDouble(v.text())
	} else {
		f = v.ToDouble(env)
	}
	if fault == Overflow {
		env.Warn(c.outOfRange(env))
	} else if fault != Clean {
		env.Warn(c.truncated(env))
	}
	highest := math.MaxFloat64
	if t.Kind == Float {
		highest = math.MaxFloat32
	}
	if t.Scale < NotFixed {
		unit := math.Pow10(t.Scale)
		highest = min(highest, math.Pow10(t.Precision-t.Scale)-1/unit)
		whole := math.Floor(f)
		f = whole + math.RoundToEven((f-whole)*unit)/unit
	}
	lowest := -highest
	if t.Unsigned {
		lowest = 0
	}
	if f < lowest || f > highest {
		f = min(max(f, lowest), highest)
		env.Warn(c.outOfRange(env))
	}
	if t.Kind == Float {
		f = float64(float32(f))
	}
	return t.FromWord(math.Float64bits(f))
}
