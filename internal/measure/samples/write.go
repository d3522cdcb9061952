package samples

import (
	"bufio"
	"encoding/json"
	"io"
)

// A line of the file has one of these. Each belongs to the last line of the kind
// above it.
type line struct {
	Run        *Run        `json:"run,omitzero"`
	Experiment *Experiment `json:"experiment,omitzero"`
	Stage      *Stage      `json:"stage,omitzero"`
	Round      *Round      `json:"round,omitzero"`
	End        *End        `json:"end,omitzero"`
}

// A Recorder builds experiments and writes each part as it comes. After a failed
// write it writes no more, and Flush returns the error.
type Recorder struct {
	out *bufio.Writer
	err error
	run *Run
}

// NewRecorder returns a Recorder that writes to w.
func NewRecorder(w io.Writer) *Recorder { return &Recorder{out: bufio.NewWriter(w)} }

func (r *Recorder) write(l line) {
	if r.err == nil {
		r.err = json.NewEncoder(r.out).Encode(l)
	}
}

// Begin starts e, whose Run is set.
func (r *Recorder) Begin(e *Experiment) {
	if r.run != e.Run {
		r.run = e.Run
		r.write(line{Run: e.Run})
	}
	r.write(line{Experiment: e})
}

// Stage adds s to e.
func (r *Recorder) Stage(e *Experiment, s *Stage) {
	e.Stages = append(e.Stages, s)
	r.write(line{Stage: s})
}

// Round adds a round to s, the latest stage.
func (r *Recorder) Round(s *Stage, round Round) {
	s.Rounds = append(s.Rounds, round)
	r.write(line{Round: &round})
}

// End closes e.
func (r *Recorder) End(e *Experiment, end End) {
	e.End = &end
	r.write(line{End: &end})
}

// Flush writes what is buffered, and returns the first error so far.
func (r *Recorder) Flush() error {
	if r.err == nil {
		r.err = r.out.Flush()
	}
	return r.err
}

// Write writes whole experiments to w.
func Write(w io.Writer, experiments []*Experiment) error {
	r := NewRecorder(w)
	for _, e := range experiments {
		r.Begin(e)
		for _, s := range e.Stages {
			r.write(line{Stage: s})
			for i := range s.Rounds {
				r.write(line{Round: &s.Rounds[i]})
			}
		}
		if e.End != nil {
			r.write(line{End: e.End})
		}
	}
	return r.Flush()
}
