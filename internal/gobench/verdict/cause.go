package verdict

import "fmt"

// A Cause is a changed function that a benchmark ran, and its part in a regression.
type Cause struct {
	Function string `json:"function"`
	File     string `json:"file"` // below the root of the repository, if it lies there
	Line     int    `json:"line"`

	// Extra is what it adds to an op, in the row's unit, with the unchanged functions that it calls.
	Extra float64 `json:"extra"`
}

// Place returns its file and line.
func (c Cause) Place() string { return fmt.Sprintf("%s:%d", c.File, c.Line) }
