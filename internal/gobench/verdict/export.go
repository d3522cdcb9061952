package verdict

import (
	"io"
	"math"
	"strconv"

	"github.com/crossover/crossover/internal/present/table"
)

// A figure is a number, or null if it is unknown or unbounded.
type figure float64

func (f figure) String() string {
	if math.IsNaN(float64(f)) || math.IsInf(float64(f), 0) {
		return ""
	}
	return strconv.FormatFloat(float64(f), 'g', -1, 64)
}

func (f figure) MarshalJSON() ([]byte, error) {
	if text := f.String(); text != "" {
		return []byte(text), nil
	}
	return []byte("null"), nil
}

func printCSV(w io.Writer, rows []Row) error {
	t := &table.Table{Header: []string{
		"package", "name", "unit", "old", "new", "ratio", "low", "high", "p", "verdict", "note", "config",
	}}
	for _, r := range rows {
		cells := []string{r.Package, r.Name, r.Unit}
		for _, x := range []float64{r.Old.Median, r.New.Median, r.Ratio, r.Low, r.High, r.P} {
			cells = append(cells, figure(x).String())
		}
		t.Add(append(cells, string(r.Verdict), r.Note, r.Config.String())...)
	}
	return t.CSV(w)
}

type jsonRow struct {
	Package string      `json:"package"`
	Name    string      `json:"name"`
	Unit    string      `json:"unit"`
	Ratio   figure      `json:"ratio"`
	Low     figure      `json:"low"`
	High    figure      `json:"high"`
	Verdict Verdict     `json:"verdict"`
	Old     jsonSummary `json:"old"`
	New     jsonSummary `json:"new"`
	P       figure      `json:"p"`
	Note    string      `json:"note,omitzero"`

	Config map[string]string `json:"config,omitempty"`
}

type jsonSummary struct {
	Median  figure `json:"median"`
	Low     figure `json:"low"`
	High    figure `json:"high"`
	Samples int    `json:"samples"`
}

func (s Summary) json() jsonSummary {
	return jsonSummary{figure(s.Median), figure(s.Low), figure(s.High), s.Samples}
}

func printJSON(w io.Writer, rows []Row) error {
	entries := make([]jsonRow, len(rows))
	for i, r := range rows {
		entries[i] = jsonRow{
			Package: r.Package,
			Name:    r.Name,
			Unit:    r.Unit,
			Ratio:   figure(r.Ratio),
			Low:     figure(r.Low),
			High:    figure(r.High),
			Verdict: r.Verdict,
			Old:     r.Old.json(),
			New:     r.New.json(),
			P:       figure(r.P),
			Note:    r.Note,
			Config:  r.Config.Values(),
		}
	}
	return table.JSON(w, map[string][]jsonRow{"benchmarks": entries})
}
