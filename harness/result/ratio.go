package result

import (
	"encoding/json"
	"fmt"
	"math"
)

// A Ratio is a quotient of two times, with its 95% confidence interval. With too
// few samples the interval runs from 0 to +Inf, which JSON has as null.
type Ratio struct {
	Estimate, Low, High float64
}

// String returns text such as "1.042× [1.035, 1.049]".
func (r Ratio) String() string {
	if math.IsInf(r.High, 1) {
		return fmt.Sprintf("%.3f× [too few samples]", r.Estimate)
	}
	return fmt.Sprintf("%.3f× [%.3f, %.3f]", r.Estimate, r.Low, r.High)
}

// Inverse returns the quotient the other way round.
func (r Ratio) Inverse() Ratio { return Ratio{1 / r.Estimate, 1 / r.High, 1 / r.Low} }

type ratioJSON struct {
	Ratio float64  `json:"ratio"`
	Low   float64  `json:"low"`
	High  *float64 `json:"high"`
}

// MarshalJSON writes an object with the keys ratio, low and high.
func (r Ratio) MarshalJSON() ([]byte, error) {
	high := &r.High
	if math.IsInf(r.High, 1) {
		high = nil
	}
	return json.Marshal(ratioJSON{r.Estimate, r.Low, high})
}

// UnmarshalJSON reads what MarshalJSON writes.
func (r *Ratio) UnmarshalJSON(data []byte) error {
	var read *ratioJSON
	if err := json.Unmarshal(data, &read); err != nil || read == nil {
		return err
	}
	*r = Ratio{read.Ratio, read.Low, math.Inf(1)}
	if read.High != nil {
		r.High = *read.High
	}
	return nil
}
