package samples

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// maxLine bounds the memory that a file of another kind can take. The longest real line, a
// stage's, has a few bytes for each value on each case.
const maxLine = 64 << 20

// Read reads experiments from r, which errors call name. A torn last line, which is what a
// killed run leaves, is dropped.
func Read(name string, r io.Reader) ([]*Experiment, error) {
	lines := bufio.NewScanner(transform.NewReader(r, unicode.BOMOverride(transform.Nop)))
	lines.Buffer(nil, maxLine)
	lines.Split(linesWithEnds())
	var p parser
	number := 0
	for lines.Scan() {
		number++
		text := lines.Bytes()
		torn := number > 1 && !bytes.HasSuffix(text, []byte("\n")) && !json.Valid(text)
		if torn || len(bytes.TrimSpace(text)) == 0 {
			continue
		}
		if err := p.parse(text); err != nil {
			return nil, fmt.Errorf("%s:%d: %w", name, number, err)
		}
	}
	switch err := lines.Err(); {
	case errors.Is(err, bufio.ErrTooLong):
		return nil, fmt.Errorf("%s:%d: not a line of samples: it is over %d MiB long", name, number+1, maxLine>>20)
	case err != nil:
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return p.all, nil
}

// linesWithEnds returns a bufio.ScanLines that keeps the end of each line. It looks at each byte once, though a long
// line comes in many pieces.
func linesWithEnds() bufio.SplitFunc {
	searched := 0
	return func(data []byte, atEOF bool) (length int, line []byte, _ error) {
		end := bytes.IndexByte(data[searched:], '\n')
		switch {
		case end >= 0:
			length = searched + end + 1
		case atEOF && len(data) > 0:
			length = len(data)
		default:
			searched = len(data)
			return 0, nil, nil
		}
		searched = 0
		return length, data[:length], nil
	}
}

// A parser holds the parts to which the next line may belong.
type parser struct {
	all        []*Experiment
	run        *Run
	experiment *Experiment
	stage      *Stage
}

func (p *parser) parse(text []byte) error {
	var l line
	err := json.Unmarshal(text, &l)
	switch {
	case l.Run != nil && l.Run.Version > Version:
		return fmt.Errorf("samples version %d is newer than this build reads (%d); upgrade crossover",
			l.Run.Version, Version)
	case err != nil:
		return fmt.Errorf("not a line of samples: %w", err)
	case l.Run != nil && l.Run.Version == Version:
		*p = parser{all: p.all, run: l.Run}
	case l.Experiment != nil && p.run != nil:
		p.experiment = l.Experiment
		p.stage = nil
		p.experiment.Run = p.run
		p.all = append(p.all, p.experiment)
		return p.experiment.check()
	case l.Stage != nil && p.experiment != nil:
		p.stage = l.Stage
		p.experiment.Stages = append(p.experiment.Stages, p.stage)
		return p.stage.check(p.experiment)
	case l.Round != nil && p.stage != nil:
		p.stage.Rounds = append(p.stage.Rounds, *l.Round)
		return l.Round.check(p.experiment, p.stage)
	case l.End != nil && p.experiment != nil:
		p.experiment.End = l.End
		*p = parser{all: p.all, run: p.run}
	default:
		return errors.New("not a line of samples, or one out of place")
	}
	return nil
}

func (e *Experiment) check() error {
	if !slices.Contains([]Kind{Cutoff, Crossover, Comparison, Growth, Sweep}, e.Kind) {
		return fmt.Errorf("unknown kind of experiment %q", e.Kind)
	}
	if (e.Kind == Cutoff) != (e.Knob != nil) {
		return errors.New("a cutoff experiment has a knob, and no other does")
	}
	if (e.Kind == Sweep) != (e.Field != nil) {
		return errors.New("a sweep has a field, and no other experiment does")
	}
	return nil
}

func (s *Stage) hasArms(arms []int) bool {
	return !slices.ContainsFunc(arms, func(arm int) bool { return arm < 0 || arm >= len(s.Values) })
}

func (s *Stage) check(e *Experiment) error {
	isPair := e.Kind == Crossover || e.Kind == Comparison || s.Name == "audit" || s.Name == "joint"
	switch {
	case len(s.Cases) == 0:
		return errors.New("the stage has no cases")
	case len(s.Values) == 0 || isPair && len(s.Values) != 2, e.Field != nil && len(s.Values) != len(e.Field.Candidates):
		return fmt.Errorf("the stage has %d values", len(s.Values))
	case slices.ContainsFunc(s.Cases, func(c Case) bool { return c.Size < 0 }):
		return errors.New("the stage has a negative size")
	case s.Same != nil && !s.sameFits():
		return errors.New(`the stage's "same" does not match its cases and values`)
	}
	return nil
}

// sameFits reports whether Same has an arm for each value on each case.
func (s *Stage) sameFits() bool {
	for _, arms := range s.Same {
		if len(arms) != len(s.Values) || !s.hasArms(arms) {
			return false
		}
	}
	return len(s.Same) == len(s.Cases)
}

func (r *Round) check(e *Experiment, s *Stage) error {
	switch {
	case r.Case < 0 || r.Case >= len(s.Cases) || !s.hasArms(r.Arms):
		return errors.New("the round has a case or an arm that its stage lacks")
	case len(r.Ns) != len(r.Arms) || len(r.Calls) != len(r.Arms):
		return errors.New("the round needs calls and a time for each arm")
	case r.Bytes != nil && len(r.Bytes) != len(r.Arms):
		return errors.New("the round has bytes for only some arms")
	case slices.ContainsFunc(r.Ns, func(ns float64) bool { return ns < 0 || ns == 0 && e.Kind != Sweep }):
		return errors.New("the round has a time that is not positive")
	}
	return nil
}
