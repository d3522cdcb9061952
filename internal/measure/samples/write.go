package samples

import (
	"bufio"
	"encoding/json"
	"io"
)

// A line of the file has one of these. Each belongs to the last line of the kind above it.
type line struct {
	Run        *Run        `json:"run,omitzero"`
	Experiment *Experiment `json:"experiment,omitzero"`
	Stage      *Stage      `json:"stage,omitzero"`
	Round      *Round      `json:"round,omitzero"`
	End        *End        `json:"end,omitzero"`
}

// A Writer writes experiments as they grow. After a failed write it writes no more.
type Writer struct {
	out *bufio.Writer
	err error

	// The place that the file has reached.
	run            *Run
	experiment     *Experiment // nil after an end
	stages, rounds int         // that are written: of the experiment, and of its last stage
}

// NewWriter returns a Writer that writes to w.
func NewWriter(w io.Writer) *Writer { return &Writer{out: bufio.NewWriter(w)} }

// Save writes what e has gained since it was last saved. If another experiment or an end has
// been written since, it writes e again whole, and readers take the later copy. It returns
// the first error of any Save.
func (w *Writer) Save(e *Experiment) error {
	if w.run != e.Run {
		w.run = e.Run
		w.write(line{Run: e.Run})
	}
	if w.experiment != e {
		w.experiment = e
		w.stages = 0
		w.write(line{Experiment: e})
	}
	for i := max(w.stages-1, 0); i < len(e.Stages); i++ {
		stage := e.Stages[i]
		if i == w.stages {
			w.write(line{Stage: stage})
			w.stages++
			w.rounds = 0
		}
		for ; w.rounds < len(stage.Rounds); w.rounds++ {
			w.write(line{Round: &stage.Rounds[w.rounds]})
		}
	}
	if e.End != nil {
		w.write(line{End: e.End})
		w.experiment = nil
	}
	if w.err == nil {
		w.err = w.out.Flush()
	}
	return w.err
}

func (w *Writer) write(l line) {
	if w.err == nil {
		w.err = json.NewEncoder(w.out).Encode(l)
	}
}

// Write writes whole experiments to w.
func Write(w io.Writer, experiments []*Experiment) error {
	out := NewWriter(w)
	for _, e := range experiments {
		if err := out.Save(e); err != nil {
			return err
		}
	}
	return nil
}
