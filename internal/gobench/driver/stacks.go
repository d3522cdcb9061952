package driver

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/google/pprof/profile"

	"github.com/crossover/crossover/internal/gobench/build"
	"github.com/crossover/crossover/internal/gobench/toolchain/agent/inside"
)

// profileStacks makes an ordinary run with all processors, and returns a profile of where its time passed, waiting
// included.
func (d *Driver) profileStacks(ctx context.Context, b *Benchmark, binary *build.Binary, n int) ([]byte, error) {
	file := filepath.Join(filepath.Dir(binary.Path), "stacks")
	defer os.Remove(file)
	s := setting{name: b.Name, company: b.remedy.company, hasMeter: true, core: inside.AnyCore}
	s.n, s.length, s.env = n, d.options.Benchtime, []string{inside.StacksVariable + "=" + file}
	if _, err := d.run(ctx, binary, s); err != nil {
		return nil, err
	}
	text, err := os.ReadFile(file)
	if err != nil {
		return nil, err
	}
	p, err := parseStacks(string(text))
	if err != nil {
		return nil, fmt.Errorf("its stacks cannot be read: %w", err)
	}
	var encoded bytes.Buffer
	err = p.Write(&encoded)
	return encoded.Bytes(), err
}

// parseStacks leaves out the goroutines that never moved, unless they are the benchmark's own. They are idle, and would
// else be charged for all the time that any other has added.
func parseStacks(text string) (*profile.Profile, error) {
	wall := &profile.ValueType{Type: "wall", Unit: "nanoseconds"}
	p := &profile.Profile{SampleType: []*profile.ValueType{wall}, PeriodType: wall}
	for line := range strings.Lines(text) {
		fields := strings.NewReader(strings.TrimSpace(line))
		sample, isStill := &profile.Sample{Value: make([]int64, 1)}, false
		_, err := fmt.Fscanf(fields, inside.StackFormat, &sample.Value[0], &isStill)
		for err == nil && fields.Len() > 0 {
			id := uint64(len(p.Location) + 1) // merging makes one of those that are alike
			frame := profile.Line{Function: &profile.Function{ID: id}}
			_, err = fmt.Fscanf(fields, inside.FrameFormat, &frame.Function.Name, &frame.Function.Filename, &frame.Line)
			frame.Function.StartLine = frame.Line
			location := &profile.Location{ID: id, Line: []profile.Line{frame}}
			p.Function, p.Location = append(p.Function, frame.Function), append(p.Location, location)
			sample.Location = append(sample.Location, location)
		}
		if err != nil {
			return nil, err
		}
		if !isStill || runsOps(sample.Location) {
			p.Sample = append(p.Sample, sample)
		}
	}
	return p, nil
}

func runsOps(stack []*profile.Location) bool {
	const deepest = 32 // frames that the runtime records; the rest is not known
	return len(stack) >= deepest || slices.ContainsFunc(stack, func(l *profile.Location) bool {
		return strings.HasPrefix(l.Line[0].Function.Name, "testing.(*B).")
	})
}
