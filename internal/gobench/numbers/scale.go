package numbers

import (
	"encoding/binary"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
)

// A kind is a kind of number.
type kind int

const (
	integer kind = iota
	duration
	float
)

// A Scale says what a knob's values mean. The search knows only whole numbers: a duration counts nanoseconds,
// and a float counts a power of ten.
type Scale struct {
	kind     kind
	decimals int // of a float
}

// floatScale returns a scale in which the least of some magnitudes, other than zero, has five digits.
func floatScale(magnitudes ...float64) Scale {
	const digits = 5
	least := math.Inf(1)
	for _, x := range magnitudes {
		if x != 0 {
			least = min(least, math.Abs(x))
		}
	}
	if math.IsInf(least, 1) {
		least = 1
	}
	return Scale{float, digits - 1 - int(math.Floor(math.Log10(least)))}
}

// count returns the value that is nearest to a float, if there is one.
func (s Scale) count(x float64) (value int, ok bool) {
	x = math.Round(x * math.Pow10(s.decimals))
	return int(x), math.Abs(x) < math.MaxInt/2
}

func (s Scale) parse(text string) (value int, ok bool) {
	text = strings.TrimSpace(text)
	if s.kind == float {
		x, err := strconv.ParseFloat(text, 64)
		value, ok = s.count(x)
		return value, ok && err == nil
	}
	if d, err := time.ParseDuration(text); err == nil && s.kind == duration {
		return int(d), time.Duration(int(d)) == d
	}
	value, err := strconv.Atoi(text)
	return value, err == nil
}

// floatUnit starts the unit of a float, and its exponent follows.
const floatUnit = "×1e"

// Unit names what the values count.
func (s Scale) Unit() string {
	switch s.kind {
	case duration:
		return "ns"
	case float:
		return fmt.Sprint(floatUnit, -s.decimals)
	}
	return "value"
}

// From returns the value that stands for the same number as one of another scale, which had that Unit.
func (s Scale) From(value int, unit string) (_ int, ok bool) {
	var exponent int
	if _, err := fmt.Sscanf(unit, floatUnit+"%d", &exponent); err != nil || s.kind != float {
		return value, unit == s.Unit()
	}
	return s.count(Number{value, Scale{float, -exponent}}.float())
}

// A Number is a value of a knob. In JSON a duration is in nanoseconds.
type Number struct {
	count int
	scale Scale
}

// Count returns the number as the search knows it.
func (n Number) Count() int { return n.count }

func (n Number) float() float64 {
	x, _ := strconv.ParseFloat(fmt.Sprintf("%de%d", n.count, -n.scale.decimals), 64) // which rounds only once
	return x
}

func (n Number) String() string {
	if n.scale.kind == duration {
		return time.Duration(n.count).String()
	}
	return n.plain()
}

func (n Number) plain() string {
	if n.scale.kind == float {
		return strconv.FormatFloat(n.float(), 'g', -1, 64)
	}
	return strconv.Itoa(n.count)
}

// MarshalJSON writes a number.
func (n Number) MarshalJSON() ([]byte, error) { return []byte(n.plain()), nil }

// Literal returns an untyped constant of the number's kind.
func (n Number) Literal() string {
	if n.scale.kind == float && !strings.ContainsAny(n.plain(), ".e") {
		return n.plain() + ".0"
	}
	return n.plain()
}

// inUnits returns a duration as a multiple of a constant of package time, which a file knows by some name.
func (n Number) inUnits(timePackage string) string {
	units := []struct {
		name string
		size time.Duration
	}{
		{"Hour", time.Hour}, {"Minute", time.Minute}, {"Second", time.Second},
		{"Millisecond", time.Millisecond}, {"Microsecond", time.Microsecond}, {"Nanosecond", time.Nanosecond},
	}
	d := time.Duration(n.count)
	for d%units[0].size != 0 {
		units = units[1:]
	}
	return fmt.Sprintf("%d * %s.%s", d/units[0].size, timePackage, units[0].name)
}

// Bytes returns the number as a variable of some size holds it.
func (n Number) Bytes(size uint64) []byte {
	bits := uint64(n.count)
	if n.scale.kind == float && size == 4 {
		bits = uint64(math.Float32bits(float32(n.float())))
	} else if n.scale.kind == float {
		bits = math.Float64bits(n.float())
	}
	switch size {
	case 1:
		return []byte{byte(bits)}
	case 2:
		return binary.NativeEndian.AppendUint16(nil, uint16(bits))
	case 4:
		return binary.NativeEndian.AppendUint32(nil, uint32(bits))
	}
	return binary.NativeEndian.AppendUint64(nil, bits)
}
