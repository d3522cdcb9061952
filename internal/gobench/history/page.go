package history

import (
	"bytes"
	_ "embed"
	"fmt"
	"html/template"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/perf/benchunit"

	"github.com/crossover/crossover/internal/atomicfile"
	"github.com/crossover/crossover/internal/gobench/build"
	"github.com/crossover/crossover/internal/present/table"
)

const (
	pageName  = "history.html"
	pageStart = "<!doctype html>\n<html lang=\"en\" data-generator=\"tune history\">"
)

//go:embed page.html
var pageSource string

var pageTemplate = template.Must(template.New("page").Funcs(template.FuncMap{"plain": table.Plain}).Parse(pageSource))

// checkPage fails, before any measuring, if the page would take the place of a file of the user's.
func checkPage(path string) error {
	isOurs, err := atomicfile.Replaceable(path, pageStart)
	if err == nil && !isOurs {
		return fmt.Errorf("%s is not from tune history, and would be lost; move it, or choose another --out", path)
	}
	return err
}

// isSCP matches git's short form of an address, such as git@host:team/project.git.
var isSCP = regexp.MustCompile(`^(?:[^@/]+@)?([\w.-]+\.\w+):/?([^/].*)$`)

// commitURL returns what a hash completes to the page of its commit, by a remote's address, or "". That may hold a
// password, which must not reach a page that is published.
func commitURL(remote string) string {
	address, err := url.Parse(isSCP.ReplaceAllString(remote, "ssh://$1/$2"))
	if err != nil || address.Hostname() == "" || address.Scheme == "file" {
		return ""
	}
	web := url.URL{Scheme: address.Scheme, Host: address.Host}
	if web.Scheme != "http" && web.Scheme != "https" {
		web = url.URL{Scheme: "https", Host: address.Hostname()}
	}
	web.Path = strings.TrimSuffix(strings.TrimSuffix(address.Path, "/"), ".git") + "/commit/"
	return web.String()
}

// A pageView is all that the template shows.
type pageView struct {
	Headline     string
	Moved, Still []card
	Flat, Notes  []string
}

// A card is one series on the page.
type card struct {
	Name, Package, Unit string
	Drift, Value, Class string
	Remarks             string
	Chart               chart
	First, Last         link
	Events              []event
}

// A link names a commit.
type link struct{ Short, URL, Date, Subject string }

// An event is a line below a chart.
type event struct {
	link
	Text   string
	Causes []string
}

func linkTo(commit build.Commit, prefix string) link {
	l := link{Short: fmt.Sprintf("%.12s", commit.Hash), Date: commit.Date, Subject: commit.Subject}
	if prefix != "" {
		l.URL = prefix + commit.Hash
	}
	return l
}

// savePage writes one HTML file, which needs no network and no script. A hash completes prefix to a link.
func (r *Report) savePage(path, prefix string) error {
	const mostWithLinks = 30 // charts in which each column leads to its commit, which takes most of their bytes
	view := pageView{Headline: r.headline(), Notes: r.noteLines()}
	for i, s := range r.series {
		switch {
		case s.news() > 0:
			view.Moved = append(view.Moved, r.cardOf(s, prefix, i < mostWithLinks))
		case s.isFlat:
			view.Flat = append(view.Flat, s.Package+"."+s.Name+" "+s.Unit)
		default:
			view.Still = append(view.Still, r.cardOf(s, prefix, i < mostWithLinks))
		}
	}
	var page bytes.Buffer
	if err := pageTemplate.Execute(&page, view); err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	return atomicfile.Write(path, page.Bytes())
}

func (r *Report) cardOf(s *series, prefix string, hasLinks bool) card {
	c := card{
		Name: s.Name, Package: s.Package, Unit: s.Unit, Remarks: strings.Join(r.remarks(s), "; "),
		Value: benchunit.Scale(float64(s.latest.value), benchunit.ClassOf(s.Unit)),
		First: linkTo(r.commits[0], prefix), Last: linkTo(r.commits[len(r.commits)-1], prefix),
	}
	if s.hasDrift() {
		c.Drift = s.latest.String()
	}
	if s.drifts {
		c.Class = s.classOf(s.latest.figure)
	}
	for _, st := range slices.Backward(s.steps) {
		text := st.String() + doubt(st.base, st.commit)
		c.Events = append(c.Events, event{linkTo(st.commit, prefix), text, s.causesOf(st)})
	}
	for _, st := range slices.Backward(s.unplaced) {
		c.Events = append(c.Events, event{link: linkTo(st.commit, prefix), Text: st.unplacedText()})
	}
	points := slices.Collect(r.points(s))
	const mostMarks = 5
	marked := slices.DeleteFunc(slices.Clone(points), func(p markedPoint) bool { return p.mark == "" })
	for _, p := range slices.Backward(marked[max(len(marked)-mostMarks, 0):]) {
		text := markTexts[p.mark]
		details := map[mark]string{machineMark: p.entry.Machine, settingsMark: p.entry.Settings}
		if detail := details[p.mark]; detail != "" {
			text += ": " + detail
		}
		c.Events = append(c.Events, event{link: linkTo(r.commits[p.at], prefix), Text: text})
	}
	c.Chart = r.chartOf(s, points, prefix, hasLinks)
	return c
}

// classOf returns the style of a change in the series.
func (s *series) classOf(f figure) string {
	switch harm := float32(s.worse) * f.change; {
	case harm > 0:
		return "worse"
	case harm < 0:
		return "better"
	}
	return "changed"
}
