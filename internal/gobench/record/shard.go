package record

import "fmt"

// A Shard says which part of a suite a record has.
type Shard struct {
	Index int `json:"index"` // counting from 1
	Count int `json:"count"`

	// Plan is a digest of all that the split depends on. Shards fit together only if theirs are equal.
	Plan string `json:"plan"`

	Rules string `json:"rules"`          // a digest of those that it was judged by
	Error string `json:"error,omitzero"` // that ended its run, if one did

	// Elsewhere has the benchmarks that it knows of and has left to the other shards. Of a top-level benchmark that it
	// has not started, it knows only that name.
	Elsewhere []Name `json:"elsewhere,omitzero"`
}

// A Name is that of a benchmark.
type Name struct {
	Package string `json:"package"`
	Name    string `json:"name"`
}

func (s *Shard) String() string {
	if s == nil {
		return "the whole suite"
	}
	return fmt.Sprintf("shard %d/%d", s.Index, s.Count)
}

// Is reports whether two records have the same part of a suite. A nil Shard is all of it.
func (s *Shard) Is(other *Shard) bool {
	if s == nil || other == nil {
		return s == other
	}
	return s.Index == other.Index && s.Count == other.Count && s.Plan == other.Plan
}
