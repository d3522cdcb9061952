package history

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/crossover/crossover/internal/gobench/build"
	"github.com/crossover/crossover/internal/gobench/child"
	"github.com/crossover/crossover/internal/gobench/gate"
	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/present/table"
	"github.com/crossover/crossover/internal/profile"
)

// Options say what to measure. Their Budget is for everything, builds included, and their Out is the page's folder.
type Options struct {
	gate.Options
	Store   string
	Anchor  string // a ref, or "" for the latest release
	Commits string // A..B or one ref, or "" for HEAD

	OnlyShow  bool     // measure nothing
	MaxDrift  *float64 // as a fraction, or nil for no limit
	CommitURL string   // which a hash completes, or "" to go by the remote
}

// A run is the state of one.
type run struct {
	Options
	git   build.Commits
	log   io.Writer
	store *store
}

func (r *run) say(message string) { table.PlainLines(r.log, message) }

// Run measures what the store lacks, writes the page, and returns the report. Progress and warnings go to log.
func Run(ctx context.Context, o Options, log io.Writer) (*Report, error) {
	until := race.After(child.NewClock(), o.Budget)
	page := filepath.Join(cmp.Or(o.Out, o.Store), pageName)
	s, err := openStore(o.Store)
	if err := cmp.Or(err, checkPage(page)); err != nil {
		return nil, err
	}
	r := &run{Options: o, log: log, store: s}
	var tip, anchor, anchorName string
	if o.OnlyShow {
		tip, _ = r.git.Resolve(ctx, "HEAD") // it needs no repository
		anchor, anchorName, err = r.shownAnchor(ctx)
	} else {
		tip, anchor, anchorName, err = r.measure(ctx, until)
	}
	if err != nil {
		return nil, err
	}
	report := newReport(newCurve(s, anchor), r.shownCommits(ctx, tip), o.Rules, o.MaxDrift)
	report.AnchorName = anchorName
	if err := report.savePage(page, cmp.Or(o.CommitURL, commitURL(r.git.Origin(ctx)))); err != nil {
		return nil, err
	}
	r.say("the page is " + page)
	return report, nil
}

func (r *run) measure(ctx context.Context, until race.Deadline) (tip, anchor, anchorName string, err error) {
	if err := r.git.CheckWhole(ctx); err != nil {
		return "", "", "", err
	}
	line, isRange, err := r.line(ctx)
	if err != nil {
		return "", "", "", err
	}
	tip = line[len(line)-1].Hash
	base, anchorName, err := r.chooseAnchor(ctx, line, isRange)
	if err := cmp.Or(err, r.store.prepare()); err != nil {
		return "", "", "", err
	}
	comparer, err := gate.NewComparer(ctx, r.Options.Options, r.log)
	if err != nil {
		return "", "", "", err
	}
	defer comparer.Close()
	f := &filler{
		curve: newCurve(r.store, base.Hash), surveyor: comparer, rules: r.Rules, until: until, say: r.say,
		base: base, selection: r.selection(ctx), machine: machineName(), onlyEnd: !isRange,
	}
	embedders, isKnown := r.git.Embedders(ctx, tip)
	if !isKnown {
		embedders = []string{"."}
	}
	if err = f.bridge(ctx); err == nil {
		f.setLine(line, func(c build.Commit) reach { return reachOf(c, embedders) })
		err = f.run(ctx)
	}
	return tip, base.Hash, anchorName, r.explain(f, err)
}

// explain says what a filler has left undone. It is an error if that is the last commit.
func (r *run) explain(f *filler, err error) error {
	if unusable, ok := errors.AsType[*gate.Unusable](err); ok && unusable.Commit == f.anchor {
		return fmt.Errorf("the anchor %w", err)
	}
	if err != nil && !errors.Is(err, race.ErrOutOfTime) {
		return err
	}
	open := 0
	for _, g := range f.groups {
		if g.fault == nil && (f.known(g) == "" || len(f.missingIn(g)) > 0) {
			open += len(g.commits)
		}
	}
	switch last := f.groups[len(f.groups)-1]; {
	case f.known(last) == "" && last.fault == nil:
		return fmt.Errorf("there was no time to measure %.12s; see --budget and --bench", last.last().Hash)
	case !slices.ContainsFunc(f.groups, func(g *group) bool { return len(f.ownPoints(f.known(g))) > 0 }):
		return cmp.Or(last.fault, errors.New("the anchor is the only commit here; name an earlier --anchor"))
	case last.fault != nil && r.MaxDrift != nil:
		return fmt.Errorf("the drift is not known, since %w", last.fault)
	case f.onlyEnd && len(f.missingIn(last)) > 0, !f.onlyEnd && open > 0, err != nil:
		r.say("warning: the budget ended before all was measured; the same command goes on from here")
	}
	return nil
}

// line returns the commits to measure after the one before them, and whether all are wanted.
func (r *run) line(ctx context.Context) (line []build.Commit, isRange bool, err error) {
	// So far back, a single commit looks for an earlier point.
	const recent = 200
	if strings.Contains(r.Commits, "...") {
		return nil, false, fmt.Errorf("--commits is %q; want A..B, with two dots", r.Commits)
	}
	from, to, isRange := strings.Cut(r.Commits, "..")
	if !isRange {
		to = from
	}
	if to, err = r.git.Resolve(ctx, cmp.Or(to, "HEAD")); err != nil {
		return nil, false, err
	}
	count := recent
	if isRange {
		if from, err = r.git.Resolve(ctx, cmp.Or(from, "HEAD")); err != nil {
			return nil, false, err
		}
		hashes, err := r.git.Between(ctx, []string{from}, to)
		if count = len(hashes); err != nil || count == 0 {
			empty := fmt.Errorf("--commits %s has no commit; the earlier end comes first", r.Commits)
			return nil, false, cmp.Or(err, empty)
		}
	}
	line, err = r.git.Line(ctx, to, count+1)
	return line, isRange, err
}

// chooseAnchor returns the one that the user names, or else the latest release, the store's last, or the range's start.
func (r *run) chooseAnchor(
	ctx context.Context, line []build.Commit, isRange bool,
) (anchor build.Commit, name string, err error) {
	name = cmp.Or(r.Anchor, r.git.LatestRelease(ctx, line[len(line)-1].Hash))
	ref := cmp.Or(name, r.store.lastAnchor())
	if ref == "" && !isRange {
		return anchor, "", errors.New("no release, such as a tag v1.2.0, comes before this commit; name the --anchor")
	}
	hash, err := r.git.Resolve(ctx, cmp.Or(ref, line[0].Hash))
	if err != nil {
		return anchor, "", fmt.Errorf("the anchor: %w", err)
	}
	one, err := r.git.Line(ctx, hash, 1)
	if err != nil {
		return anchor, "", err
	}
	return one[0], name, nil
}

// shownAnchor returns the one that the user names, or else the store's last.
func (r *run) shownAnchor(ctx context.Context) (anchor, name string, err error) {
	if anchor = r.store.lastAnchor(); anchor == "" {
		return "", "", fmt.Errorf("the store %s has no measured commit", r.Store)
	}
	if r.Anchor == "" {
		return anchor, "", nil
	}
	named, err := r.git.Resolve(ctx, r.Anchor)
	if err == nil && !newCurve(r.store, named).reaches(anchor) {
		err = fmt.Errorf("the store has no point for %s; leave out --show to measure it", r.Anchor)
	}
	return named, r.Anchor, err
}

// shownCommits returns the stored commits in order. In their own repository, those are the ones on the line of HEAD, or
// of the tip if HEAD lacks that.
func (r *run) shownCommits(ctx context.Context, tip string) (commits []build.Commit) {
	isSeen := map[string]bool{}
	for _, e := range r.store.entries {
		if !isSeen[e.Commit.Hash] { // the anchor may have a step, and no point
			isSeen[e.Commit.Hash], commits = true, append(commits, e.Commit)
		}
	}
	slices.SortStableFunc(commits, func(a, b build.Commit) int { return a.Depth - b.Depth })
	if tip == "" || r.git.CheckWhole(ctx) != nil {
		return commits
	}
	hashes, _ := r.git.Between(ctx, nil, "HEAD") // if git cannot tell, all are shown
	if !slices.Contains(hashes, tip) {
		hashes, _ = r.git.Between(ctx, nil, tip)
	}
	isOnLine := map[string]bool{}
	for _, hash := range hashes {
		isOnLine[hash] = true
	}
	own := slices.DeleteFunc(slices.Clone(commits), func(c build.Commit) bool { return !isOnLine[c.Hash] })
	if len(own) == 0 {
		return commits
	}
	if others := len(commits) - len(own); others > 0 {
		r.say(fmt.Sprintf("%d of the stored commits are not on this branch, and are not shown", others))
	}
	return own
}

// selection tells one choice of benchmarks from another.
func (r *run) selection(ctx context.Context) string {
	packages := []string{"./..."}
	if len(r.Packages) > 0 {
		packages = slices.Sorted(slices.Values(r.Packages))
	}
	text := strings.Join(packages, " ") + " --bench " + r.Selection()
	if r.Tags != "" {
		text += " --tags " + r.Tags
	}
	if folder := r.git.Here(ctx); folder != "." {
		text += " in " + folder
	}
	return text
}

func machineName() string {
	m := profile.Host()
	return fmt.Sprintf("%s, %d threads", strings.Trim(m.String(), `"`), m.Threads)
}
