package verdict

import (
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/crossover/crossover/internal/gobench/record"
	"github.com/crossover/crossover/internal/present/table"
)

// A Figure is a number, or null if it is unknown or unbounded.
type Figure float64

func (f Figure) String() string {
	if math.IsNaN(float64(f)) || math.IsInf(float64(f), 0) {
		return ""
	}
	return strconv.FormatFloat(float64(f), 'g', -1, 64)
}

// MarshalJSON writes the number, or null.
func (f Figure) MarshalJSON() ([]byte, error) {
	if text := f.String(); text != "" {
		return []byte(text), nil
	}
	return []byte("null"), nil
}

// printCSV has a row for nothing but a benchmark, so the first of them also lists the unmeasured functions.
func printCSV(w io.Writer, report Report) error {
	t := &table.Table{Header: []string{
		"package", "name", "unit", "old", "new", "ratio", "low", "high", "p", "verdict", "note", "config",
		"accepted", "unmeasured",
	}}
	var unmeasured []string
	if report.Header != nil {
		for _, f := range report.Header.Unmeasured {
			unmeasured = append(unmeasured, f.String())
		}
	}
	for _, r := range report.Rows {
		cells := []string{r.Package, r.Name, r.Unit}
		for _, x := range []float64{r.Old.Median, r.New.Median, r.Ratio, r.Low, r.High, r.P} {
			cells = append(cells, Figure(x).String())
		}
		cells = append(cells, string(r.Verdict), r.Note, r.Config.String(), r.Accepted, strings.Join(unmeasured, "; "))
		t.Add(cells...)
		unmeasured = nil
	}
	return t.CSV(w)
}

// A JSONRow is a Row as JSON has it.
type JSONRow struct {
	Package string      `json:"package"`
	Name    string      `json:"name"`
	Unit    string      `json:"unit"`
	Ratio   Figure      `json:"ratio"`
	Low     Figure      `json:"low"`
	High    Figure      `json:"high"`
	Verdict Verdict     `json:"verdict"`
	Old     jsonSummary `json:"old"`
	New     jsonSummary `json:"new"`
	P       Figure      `json:"p"`
	Note    string      `json:"note,omitzero"`

	Config map[string]string `json:"config,omitempty"`

	Tolerance Figure         `json:"tolerance"`
	Advisory  bool           `json:"advisory,omitzero"`
	NoWorse   bool           `json:"no_worse,omitzero"`
	Accepted  string         `json:"accepted,omitzero"`
	Causes    []record.Cause `json:"causes,omitempty"`
	Doubts    []string       `json:"doubts,omitempty"`

	Spared  bool          `json:"spared,omitzero"`
	Method  record.Method `json:"method,omitzero"`
	Work    *jsonPart     `json:"work,omitzero"`
	Elapsed *jsonPart     `json:"elapsed,omitzero"`
}

type jsonPart struct {
	Ratio     Figure `json:"ratio"`
	Low       Figure `json:"low"`
	High      Figure `json:"high"`
	Tolerance Figure `json:"tolerance"`
}

func (p *Part) json() *jsonPart {
	if p == nil {
		return nil
	}
	return &jsonPart{Figure(p.Ratio), Figure(p.Low), Figure(p.High), Figure(p.Tolerance)}
}

type jsonSummary struct {
	Median  Figure `json:"median"`
	Low     Figure `json:"low"`
	High    Figure `json:"high"`
	Samples int    `json:"samples"`
}

func (s Summary) json() jsonSummary {
	return jsonSummary{Figure(s.Median), Figure(s.Low), Figure(s.High), s.Samples}
}

// JSONRows converts some rows.
func JSONRows(rows []Row) []JSONRow {
	entries := make([]JSONRow, len(rows))
	for i, r := range rows {
		entries[i] = JSONRow{
			Package: r.Package,
			Name:    r.Name,
			Unit:    r.Unit,
			Ratio:   Figure(r.Ratio),
			Low:     Figure(r.Low),
			High:    Figure(r.High),
			Verdict: r.Verdict,
			Old:     r.Old.json(),
			New:     r.New.json(),
			P:       Figure(r.P),
			Note:    r.Note,
			Config:  r.Config.Values(),

			Tolerance: Figure(r.Tolerance),
			Advisory:  r.Advisory,
			NoWorse:   r.NoWorse,
			Accepted:  r.Accepted,
			Causes:    r.Causes,
			Doubts:    r.Doubts,

			Spared:  r.Spared,
			Method:  r.Method,
			Work:    r.Work.json(),
			Elapsed: r.Elapsed.json(),
		}
	}
	return entries
}

func printJSON(w io.Writer, report Report) error {
	rows := report.Rows
	measured, spared := countWays(rows)
	return table.JSON(w, struct {
		Benchmarks []JSONRow `json:"benchmarks"`
		Geomean    Figure    `json:"geomean"`
		Measured   int       `json:"measured"`
		Spared     int       `json:"spared"`
		Caveats    []string  `json:"caveats,omitempty"`
		*record.Header
	}{JSONRows(rows), Figure(Geomean(rows)), measured, spared, report.Caveats(), report.Header})
}
