package value

import "strings"

// Mode is the part of sql_mode that changes how values are converted.
type Mode uint16

// The settings of sql_mode, under shorter names.
const (
	Strict Mode = 1 << iota
	NoZeroDate
	NoZeroInDate
	AllowInvalidDates
	ErrorForDivisionByZero
	NoAutoValueOnZero
	NoUnsignedSubtraction
	TimeTruncateFractional
	OnlyFullGroupBy
	NoBackslashEscapes

	DefaultMode = Strict | NoZeroDate | NoZeroInDate | ErrorForDivisionByZero | OnlyFullGroupBy
)

var modes = map[string]Mode{
	"STRICT_TRANS_TABLES":        Strict,
	"STRICT_ALL_TABLES":          Strict,
	"NO_ZERO_DATE":               NoZeroDate,
	"NO_ZERO_IN_DATE":            NoZeroInDate,
	"ALLOW_INVALID_DATES":        AllowInvalidDates,
	"ERROR_FOR_DIVISION_BY_ZERO": ErrorForDivisionByZero,
	"NO_AUTO_VALUE_ON_ZERO":      NoAutoValueOnZero,
	"NO_UNSIGNED_SUBTRACTION":    NoUnsignedSubtraction,
	"TIME_TRUNCATE_FRACTIONAL":   TimeTruncateFractional,
	"ONLY_FULL_GROUP_BY":         OnlyFullGroupBy,
	"NO_BACKSLASH_ESCAPES":       NoBackslashEscapes,
	"ANSI":                       OnlyFullGroupBy,
	"TRADITIONAL":                Strict | NoZeroDate | NoZeroInDate | ErrorForDivisionByZero,
}

// ParseMode reads the text of sql_mode. Settings that concern no value are skipped.
func ParseMode(text string) Mode {
	var mode Mode
	for name := range strings.SplitSeq(strings.ToUpper(text), ",") {
		mode |= modes[strings.TrimSpace(name)]
	}
	return mode
}

// Has reports whether any of the settings is on.
func (m Mode) Has(settings Mode) bool { return m&settings != 0 }
