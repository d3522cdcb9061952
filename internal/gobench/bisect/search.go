package bisect

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"math/bits"
	"slices"
	"strings"
	"time"

	"github.com/crossover/crossover/internal/gobench/gate"
	"github.com/crossover/crossover/internal/gobench/verdict"
	"github.com/crossover/crossover/internal/measure/race"
)

// A search is the state of one run.
type search struct {
	timer timer
	graph graph
	until race.Deadline
	log   io.Writer

	worse     float64 // the sign of a change for the worse
	tolerance float64

	skipped []*gate.Unusable
}

// A part is the change from one commit to a later one.
type part struct {
	from, to string
	row      verdict.Row

	// suspects is set if it is one step. It has to, after any commits just before it that cannot be timed.
	suspects []string
}

// nearlyAll is the share of a change from which one part may well hold all of it.
const nearlyAll = 0.75

// focusOn takes the row that has regressed.
func (s *search) focusOn(row verdict.Row) {
	s.timer.Focus(row)
	s.worse = math.Copysign(1, row.Ratio-1)
	s.tolerance = row.Tolerance
}

// A harm is a change for the worse, as a logarithm, and its interval.
type harm struct{ size, low, high float64 }

func (s *search) harmOf(row verdict.Row) harm {
	of := func(ratio float64) float64 {
		return s.worse * min(max(math.Log(ratio), -verdict.UnboundedChange), verdict.UnboundedChange)
	}
	one, other := of(row.Low), of(row.High)
	return harm{of(row.Ratio), min(one, other), max(one, other)}
}

func (s *search) judge(row verdict.Row) race.Outcome {
	h := s.harmOf(row)
	return race.Margin{Tolerance: math.Log1p(s.tolerance)}.JudgeBounds(h.size, h.low, h.high)
}

func (s *search) isWorse(row verdict.Row) bool { return s.judge(row) == race.Worse }

// locate splits a part that is worse into those that it has measured, in order.
func (s *search) locate(ctx context.Context, whole part) ([]part, error) {
	commit, err := s.narrow(ctx, whole)
	if err != nil {
		return nil, err
	}
	step, err := s.confirm(ctx, commit)
	if err != nil {
		return nil, err
	}
	total, isStep := s.harmOf(whole.row).size, s.isWorse(step.row)
	steps := []part{step}
	if isStep {
		steps, err = s.enterBranch(ctx, step)
	}
	if isStep && total-s.harmOf(step.row).size <= math.Log1p(s.tolerance) {
		return steps, err
	}

	var sides [2][]part
	for i, side := range []part{{from: whole.from, to: step.from}, {from: step.to, to: whole.to}} {
		if err != nil || s.isEmpty(ctx, side) {
			continue
		}
		if side, err = s.measure(ctx, side.from, side.to, nil); err != nil {
			continue
		}
		sides[i] = []part{side}
		hasEarlierStep := isStep && i == 0
		wasMissed := !isStep && s.harmOf(side.row).size >= nearlyAll*total
		if s.isWorse(side.row) && (hasEarlierStep || wasMissed) {
			var within []part
			if within, err = s.locate(ctx, side); len(within) > 0 {
				sides[i] = within
			}
		}
	}
	return slices.Concat(sides[0], steps, sides[1]), err
}

// isEmpty reports whether a part has no commits, as when its end lies before its start.
func (s *search) isEmpty(ctx context.Context, p part) bool {
	commits, _ := s.graph.Between(ctx, []string{p.from}, p.to) // narrow has shown that it works
	return len(commits) == 0
}

// enterBranch returns the parts of the branch that a step merges, if one of them is a step for the worse. Otherwise
// the step stays as it is.
func (s *search) enterBranch(ctx context.Context, step part) ([]part, error) {
	fork, tip, ok := s.graph.Branch(ctx, step.to)
	if !ok || len(step.suspects) > 1 {
		return []part{step}, nil
	}
	var within []part
	branch, err := s.measure(ctx, fork, tip, nil)
	if s.skips(err, fork) || s.skips(err, tip) {
		return []part{step}, nil
	}
	if err == nil && s.isWorse(branch.row) {
		within, err = s.locate(ctx, branch)
	}
	if !slices.ContainsFunc(within, func(p part) bool { return p.suspects != nil && s.isWorse(p.row) }) {
		return []part{step}, err
	}
	return within, err
}

// narrow returns the commit at which a part has come half of its way.
func (s *search) narrow(ctx context.Context, whole part) (string, error) {
	total := s.harmOf(whole.row).size
	isSure := func(row verdict.Row) bool {
		h := s.harmOf(row)
		return h.size >= total/2 && h.low > 0 || h.size < total/2 && h.high < total
	}
	good, bad := []string{whole.from}, whole.to
	for stride := 1; ; {
		left, err := s.graph.Between(ctx, good, bad)
		left = slices.DeleteFunc(left, func(c string) bool { return c == bad || s.isSkipped(c) })
		if err != nil || len(left) == 0 {
			return bad, err
		}
		// Commits that do not build come in runs, so each one sends the next try twice as far from the middle.
		if stride > len(left) {
			stride = 1
		}
		commit := left[(len(left)/2+stride-1)%len(left)]
		q := gate.Question{Tolerance: math.Expm1(total / 2), Enough: isSure}
		row, err := s.compare(ctx, whole.from, commit, q, bits.Len(uint(len(left)))+racesToConfirm)
		switch {
		case s.skips(err, commit):
			stride *= 2
			continue
		case err != nil:
			return "", err
		}
		stride = 1
		word := "good"
		if s.harmOf(row).size >= total/2 {
			word, bad = "bad", commit
		} else {
			good = append(good, commit)
		}
		s.say(fmt.Sprintf("%.12s, one of %d left to try, is %s: %s",
			commit, len(left), word, verdict.Percent(row.Ratio)))
	}
}

// racesToConfirm is the most that follow a search: the step, and the parts on both sides.
const racesToConfirm = 3

// confirm measures a commit against its nearest ancestor that can be timed.
func (s *search) confirm(ctx context.Context, commit string) (part, error) {
	suspects := []string{commit}
	for {
		parent, err := s.graph.Parent(ctx, suspects[0])
		if err != nil {
			return part{}, err
		}
		if !s.isSkipped(parent) {
			step, err := s.measure(ctx, parent, commit, s.isWorse)
			if !s.skips(err, parent) {
				step.suspects = suspects
				return step, err
			}
		}
		suspects = slices.Insert(suspects, 0, parent)
	}
}

// measure finds whether one commit is worse than another.
func (s *search) measure(ctx context.Context, from, to string, explain func(verdict.Row) bool) (part, error) {
	isSure := func(row verdict.Row) bool { return s.judge(row) != race.Open }
	q := gate.Question{Tolerance: s.tolerance, Enough: isSure, Explain: explain}
	row, err := s.compare(ctx, from, to, q, racesToConfirm)
	if err == nil {
		s.say(fmt.Sprintf("from %.12s to %.12s, the change is %s", from, to, verdict.Percent(row.Ratio)))
	}
	return part{from: from, to: to, row: row}, err
}

// compare gives a question its share of the time that is left, among so many races.
func (s *search) compare(ctx context.Context, from, to string, q gate.Question, races int) (verdict.Row, error) {
	if err := s.until.Allow(ctx, 0); err != nil {
		return verdict.Row{}, err
	}
	q.Budget = s.until.Left() / time.Duration(races)
	rows, err := s.timer.Compare(ctx, from, to, q)
	switch {
	case err != nil:
		return verdict.Row{}, err
	case len(rows) == 0 || rows[0].Verdict == verdict.Added || rows[0].Verdict == verdict.Removed:
		return verdict.Row{}, &gate.Unusable{Commit: to, Err: errors.New("its benchmark does not report that unit")}
	case math.IsNaN(rows[0].Ratio):
		return verdict.Row{}, race.ErrOutOfTime
	}
	return rows[0], nil
}

// skips reports whether an error says that a commit cannot be timed, and then leaves that out.
func (s *search) skips(err error, commit string) bool {
	unusable, ok := errors.AsType[*gate.Unusable](err)
	if !ok || unusable.Commit != commit {
		return false
	}
	s.skipped = append(s.skipped, unusable)
	s.say(fmt.Sprintf("%.12s is skipped: %s", commit, briefly(unusable.Err)))
	return true
}

func (s *search) isSkipped(commit string) bool {
	return slices.ContainsFunc(s.skipped, func(u *gate.Unusable) bool { return u.Commit == commit })
}

// briefly returns the start of an error, in one line.
func briefly(err error) string {
	const mostLines = 3 // as the failure, the package and the compiler's first complaint
	lines := strings.Split(strings.TrimSpace(err.Error()), "\n")
	return strings.Join(lines[:min(len(lines), mostLines)], " ")
}
