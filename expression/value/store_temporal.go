package value

import (
	"math"
	"strings"
	"time"

	"github.com/tacitsql/tacit/expression/diag"
)

var errSkippedTimestamp = diag.Kind{Code: 1299, State: "HY000", Format: "Invalid TIMESTAMP value in column '%s' at row %d"}

// temporalCondition is what MySQL says about a date or time that does not fit.
// A statement that escalates names the value; any other gives the plain condition.
func (c Column) temporalCondition(env *Env, v Value, plain *diag.Error) *diag.Error {
	if !env.Escalate {
		return plain
	}
	class := "datetime"
	if kind := c.Type.Kind; kind == Date || kind == Time {
		class = strings.ToLower(kind.String())
	}
	return diag.IncorrectColumn.New(class, v.Quoted(), c.Name, env.RowNumber())
}

func (c Column) reportTemporal(env *Env, v Value, fault Fault) {
	switch fault {
	case Clean:
	case Overflow, ZeroDate:
		env.Warn(c.temporalCondition(env, v, c.outOfRange(env)))
	default:
		env.Warn(c.temporalCondition(env, v, c.truncated(env)))
	}
}

func (c Column) storeDate(env *Env, v Value) Value {
	t, rules := c.Type, env.Mode
	if t.Kind == Timestamp {
		rules = rules&^AllowInvalidDates | NoZeroInDate
	}
	r := ReadDate(env, v, rules)
	c.reportTemporal(env, v, r.Fault)
	if r.Usable() {
		r.Advise(env)
	}
	m := env.FitMoment(r.Moment, t.Scale)
	switch {
	case m.Year() > maxYear:
		c.reportTemporal(env, v, Overflow)
		m = 0
	case t.Kind == Date && m != m.Midnight():
		env.Note(c.temporalCondition(env, v, c.truncated(env)))
		m = m.Midnight()
	case t.Kind == Timestamp && m != 0:
		m = c.fitTimestamp(env, v, m)
	}
	return t.FromWord(uint64(m))
}

// fitTimestamp keeps m to the range of TIMESTAMP, and out of the hour that the session's zone skips in spring.
func (c Column) fitTimestamp(env *Env, v Value, m Moment) Moment {
	instant := m.In(env.Zone)
	if seconds := instant.Unix(); seconds < 1 || seconds > math.MaxInt32 {
		c.reportTemporal(env, v, Overflow)
		return 0
	}
	if env.Zone == time.UTC || MomentOf(instant) == m {
		return m
	}
	env.Warn(c.temporalCondition(env, v, errSkippedTimestamp.New(c.Name, env.RowNumber())))
	start, end := instant.ZoneBounds()
	if MomentOf(instant) < m {
		return MomentOf(end)
	}
	return MomentOf(start)
}

func (c Column) storeTime(env *Env, v Value) Value {
	if v.Kind() == String && skipSpaces(v.text()) == "" {
		return c.Type.Zero()
	}
	r := ReadTime(env, v)
	if r.Fault == Invalid && v.Kind().IsNumber() {
		r.Fault = Overflow
	}
	c.reportTemporal(env, v, r.Fault)
	if r.Usable() {
		r.Advise(env)
	}
	return c.Type.FromWord(uint64(env.FitSpan(r.Span, c.Type.Scale)))
}
