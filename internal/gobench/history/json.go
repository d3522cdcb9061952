package history

import (
	"bufio"
	"encoding/json"
	"io"
	"math"
	"strconv"

	"github.com/crossover/crossover/internal/gobench/build"
	"github.com/crossover/crossover/internal/gobench/record"
	"github.com/crossover/crossover/internal/gobench/verdict"
)

type jsonReport struct {
	Anchor     string         `json:"anchor"`
	AnchorName string         `json:"anchor_name,omitzero"`
	Failed     bool           `json:"failed"`
	Commits    []build.Commit `json:"commits"`
	Notes      []note         `json:"notes,omitzero"`
}

type jsonSeries struct {
	Package string `json:"package"`
	Name    string `json:"name"`
	Unit    string `json:"unit"`

	Drift     verdict.Figure `json:"drift"`
	DriftLow  verdict.Figure `json:"drift_low"`
	DriftHigh verdict.Figure `json:"drift_high"`
	Over      bool           `json:"over_limit,omitzero"`
	Formerly  string         `json:"renamed_from,omitzero"`

	Steps    []string   `json:"steps"`
	Changes  []jsonStep `json:"changes"` // for each of the steps
	Unplaced []jsonStep `json:"unplaced,omitzero"`
}

type jsonStep struct {
	Commit string         `json:"commit"`
	Since  string         `json:"since"`
	Ratio  verdict.Figure `json:"ratio"`
	Low    verdict.Figure `json:"low"`
	High   verdict.Figure `json:"high"`
	Causes []record.Cause `json:"causes,omitzero"`
}

// rounded returns a ratio with as many digits as the store has.
func rounded(change float32) verdict.Figure {
	ratio, _ := strconv.ParseFloat(strconv.FormatFloat(ratioOf(change), 'g', digits, 64), 64)
	return verdict.Figure(ratio)
}

func (st step) json() jsonStep {
	return jsonStep{st.commit.Hash, st.base.Hash, rounded(st.change), rounded(st.low), rounded(st.high), st.causes}
}

func (s *series) json() jsonSeries {
	unknown := verdict.Figure(math.NaN())
	j := jsonSeries{
		Package: s.Package, Name: s.Name, Unit: s.Unit, Drift: unknown, DriftLow: unknown, DriftHigh: unknown,
		Over: s.isOver, Formerly: s.formerly, Steps: []string{}, Changes: []jsonStep{},
	}
	if s.hasDrift() {
		j.Drift, j.DriftLow, j.DriftHigh = rounded(s.latest.change), rounded(s.latest.low), rounded(s.latest.high)
	}
	for _, st := range s.steps {
		j.Steps, j.Changes = append(j.Steps, st.commit.Hash), append(j.Changes, st.json())
	}
	for _, st := range s.unplaced {
		j.Unplaced = append(j.Unplaced, st.json())
	}
	return j
}

// PrintJSON writes the report with a line for each point. A large store has more of those than fit in memory, so they
// are written as they are made, and not by package json.
func (r *Report) PrintJSON(w io.Writer) error {
	out := bufio.NewWriter(w)
	head := jsonReport{r.curve.anchor, r.AnchorName, r.Fails(), append([]build.Commit{}, r.commits...), r.notes}
	if err := openObject(out, head, "series"); err != nil {
		return err
	}
	var text []byte
	for i, s := range r.series {
		text = append(text[:0], separator(i)...)
		_, _ = out.Write(text) // Flush returns the first error
		if err := openObject(out, s.json(), "points"); err != nil {
			return err
		}
		text = text[:0]
		for p := range r.points(s) {
			text = r.appendPoint(append(text, separator(len(text))...), p)
		}
		_, _ = out.Write(append(text, "]}"...))
	}
	_, _ = out.WriteString("]}\n")
	return out.Flush()
}

// separator returns what comes before an item of a list, if so much of that has been written.
func separator(written int) string {
	if written == 0 {
		return "\n"
	}
	return ",\n"
}

// openObject writes an object with one more key, and begins the list that is its value.
func openObject[T jsonReport | jsonSeries](out io.Writer, object T, key string) error {
	text, err := json.Marshal(object)
	if err == nil {
		_, err = out.Write(append(text[:len(text)-1], `,"`+key+`":[`...))
	}
	return err
}

// appendPoint needs no escapes, since a hash and a mark have only letters and digits.
func (r *Report) appendPoint(text []byte, p markedPoint) []byte {
	commit := r.commits[p.at].Hash
	text = append(append(append(text, `{"commit":"`...), commit...), '"')
	keys := [...]string{`,"ratio":`, `,"low":`, `,"high":`}
	for i, change := range [...]float32{p.change, p.low, p.high} {
		if text = append(text, keys[i]...); change >= verdict.UnboundedChange {
			text = append(text, "null"...)
		} else {
			text = strconv.AppendFloat(text, ratioOf(change), 'g', digits, 64)
		}
	}
	if p.entry.Commit.Hash != commit {
		text = append(text, `,"skipped":true`...)
	}
	if p.mark != "" {
		text = append(text, `,"mark":"`+p.mark+`"`...)
	}
	return append(text, '}')
}
