package cause

import (
	"slices"

	"github.com/google/pprof/profile"

	"github.com/crossover/crossover/internal/gobench/toolchain/agent"
)

// The types of sample in Go's profiles.
const (
	Time    = "cpu"  // in nanoseconds
	Wall    = "wall" // likewise, whether a goroutine ran or waited
	Bytes   = "alloc_space"
	Objects = "alloc_objects"
)

// mark is a comment in each profile that Merge makes.
const mark = "from tune gate"

// Merge makes one profile of several from one side. It renames their files, so that pprof finds the user's
// source, and leaves out the work of the agent.
func Merge(files [][]byte, rename func(path string) string) (*profile.Profile, error) {
	var all []*profile.Profile
	for _, file := range files {
		p, err := profile.ParseData(file)
		if err != nil {
			return nil, err
		}
		for _, f := range p.Function {
			f.Filename = rename(f.Filename)
		}
		p.Sample = slices.DeleteFunc(p.Sample, isOverhead)
		all = append(all, p)
	}
	merged, err := profile.Merge(all)
	if err != nil {
		return nil, err
	}
	merged.Comments = append(merged.Comments, mark)
	return merged, nil
}

// IsMerged reports whether a file is a profile that Merge made.
func IsMerged(file []byte) bool {
	p, err := profile.ParseData(file)
	return err == nil && slices.Contains(p.Comments, mark)
}

// isOverhead reports whether a sample is of start-up, of the profiler, or of the agent and not of a benchmark that
// it calls.
func isOverhead(s *profile.Sample) bool {
	isInBenchmark := false
	for _, location := range s.Location {
		for _, frame := range location.Line {
			switch name := frame.Function.Name; {
			case name == "testing.(*B).runN":
				isInBenchmark = true
			case name == "runtime.main", name == "runtime/pprof.profileWriter":
				return true
			case !isInBenchmark && agent.Owns(name):
				return true
			}
		}
	}
	return false
}

// Calibrate scales each of two profiles of time to add up to so many nanoseconds. Their samples were taken at a rate
// that the runtime does not know.
func Calibrate(profiles [2]*profile.Profile, ns [2]float64) {
	for side, p := range profiles {
		index := indexOf(p, Time)
		var total float64
		for _, s := range p.Sample {
			total += float64(s.Value[index])
		}
		for _, s := range p.Sample {
			s.Value[index] = int64(float64(s.Value[index]) * ns[side] / max(total, 1))
		}
	}
}
