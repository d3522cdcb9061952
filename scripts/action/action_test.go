//go:build linux && !race && !purego

// Package action has the tests of action.yml, which run its steps on repositories and a mock API of their own.
package action

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/crossover/crossover/internal/testkit"
)

// hostile is a valid name for a branch.
const hostile = "a$(touch${IFS}hacked)`id`;'\"%0A"

const benchmark = `package m

import "testing"

func BenchmarkCost(b *testing.B) {
	b.Run("@all|$(id)", func(b *testing.B) {
		for range b.N {
		}
		b.ReportMetric(Cost, "ns/op")
	})
}
`

// history makes this, where only topic is slow, and the numbers are commits that change nothing:
//
//	fork ── 40 ── merged ── main
//	   └─── 40 ── topic ─┴─ merge
const history = `set -e
git init -q -b main .
git config uploadpack.allowAnySHA1InWant true
commit() { git add . && git commit -q --allow-empty -m "$1" && git tag "$1"; }
filler() { for i in $(seq 40); do git commit -q --allow-empty -m "$1 $i"; done; }
printf 'module example.com/m\n\ngo 1.26.0\n' >go.mod
printf 'package m\n\nvar Cost = 100.0\n' >m.go
git add . && git commit -qm old -m 'Accept-Regression: Cost'
commit fork
git branch "$1"
filler main && commit merged
git checkout -q fork
git commit -q --allow-empty -m first -m 'Accept-Regression: Other'
filler topic && git tag before
sed -i s/100/110/ m.go && commit topic
git checkout -q merged && git merge -q --no-ff topic -m merge && git tag merge
git checkout -q main && commit latest
`

func run(t *testing.T, dir, program string, args ...string) string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), program, args...)
	cmd.Dir = dir
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s", program, err, out)
	}
	return strings.TrimSpace(string(out))
}

// A remote is the folder of a repository on the server.
type remote string

func newRemote(t *testing.T) remote {
	t.Helper()
	if testing.Short() {
		t.Skip("runs git and the go command")
	}
	t.Setenv("GIT_CONFIG_NOSYSTEM", "1")
	t.Setenv("GIT_CONFIG_GLOBAL", testkit.WriteFile(t, "config", "[user]\nname = test\nemail = test@example.com"))
	dir := filepath.Dir(testkit.WriteFile(t, "m_test.go", benchmark))
	run(t, dir, "sh", "-c", history, "sh", hostile)
	return remote(dir)
}

func (r remote) commit(t *testing.T, name string) string {
	t.Helper()
	return run(t, string(r), "git", "rev-parse", name)
}

// checkOut does what actions/checkout does by default: it fetches one commit.
func (r remote) checkOut(t *testing.T, name string) string {
	t.Helper()
	dir := t.TempDir()
	run(t, dir, "sh", "-c", `git init -q && git remote add origin "file://$0" && `+
		`git fetch -q --no-tags --depth 1 origin "$1" && git checkout -q "$1"`, string(r), r.commit(t, name))
	return dir
}

func TestBase(t *testing.T) {
	r := newRemote(t)
	type values = map[string]string
	const event = "github.event."
	pull := values{
		event + "pull_request.head.sha": r.commit(t, "topic"), event + "pull_request.base.sha": r.commit(t, "main"),
	}
	push := func(before string) values {
		return values{event + "before": before, event + "repository.default_branch": "main"}
	}
	for _, c := range []struct {
		name, head string
		values     values
		want       string // or "" for an error
	}{
		{"a pull request whose base has moved on", "merge", pull, "merged"},
		{"its own head", "topic", pull, "fork"},
		{"not its change at all", "main", pull, ""},
		{"nor that, on a later commit", "main", values{
			event + "pull_request.head.sha": r.commit(t, "topic"),
			event + "pull_request.base.sha": r.commit(t, "merged"),
		}, ""},
		{"a remote branch", "topic", values{"inputs.base": "origin/main"}, "fork"},
		{"an ancestor", "topic", values{"inputs.base": "HEAD~2"}, "before~1"},
		{"a merge queue", "merge", values{event + "merge_group.base_sha": r.commit(t, "merged")}, "merged"},
		{"a push", "topic", push(r.commit(t, "before~2")), "before~2"},
		{"a forced push", "topic", push(r.commit(t, "merged")), "fork"},
		{"a new branch", "topic", push(strings.Repeat("0", 40)), "fork"},
		{"a push whose past is gone", "main", push(strings.Repeat("1", 40)), "merged"},
		{"a schedule", "main", push(""), "merged"},
		{"a branch with a hostile name", "topic", values{"inputs.base": hostile}, "fork"},
		{"no such branch", "topic", values{"inputs.base": "--upload-pack=touch hacked\n::warning::x"}, ""},
	} {
		t.Run(c.name, func(t *testing.T) {
			j := &job{workspace: r.checkOut(t, c.head), values: c.values}
			code := j.run(t, "Find the base")
			if c.want == "" {
				testkit.WantEqual(t, "exit code", code, 2)
				testkit.WantEqual(t, "commands to the runner", strings.Count("\n"+j.log, "\n::"), 1)
			} else {
				testkit.WantEqual(t, "base", j.values["steps.base.outputs.commit"], r.commit(t, c.want))
			}
			testkit.WantEqual(t, "changed files", run(t, j.workspace, "git", "status", "--porcelain"), "")
		})
	}
}

func TestAContainerJobWithAnOlderGo(t *testing.T) {
	testkit.Long(t)
	r := newRemote(t)
	j := newPullRequest(t, r, newAPI(t))
	// A real remote is on another machine, where nobody asks who owns it.
	run(t, string(r), "git", "config", "--global", "safe.directory", filepath.Join(string(r), ".git"))
	t.Setenv("GIT_TEST_ASSUME_DIFFERENT_OWNER", "1")
	testkit.WantEqual(t, "the exit code for a regression", j.run(t), 1)
	t.Setenv("GOEXPERIMENT", "synctest") // which only that Go knows
	testkit.WantEqual(t, "the exit code of the build", j.run(t, "Build the client for GitHub"), 0)
}

func wantText(t *testing.T, what, got string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(got, part) {
			t.Errorf("%s: got %q, want it to hold %q", what, got, part)
		}
	}
}

const labels = "toJSON(github.event.pull_request.labels.*.name)"

func newPullRequest(t *testing.T, r remote, a *api) *job {
	t.Helper()
	j := &job{workspace: r.checkOut(t, "merge"), temp: t.TempDir(), api: a.URL + "/api/v3", values: map[string]string{
		"github.token": "workflow", "github.job": "bench", labels: "[]",
		"inputs.args":                      "--slice\r\n\n10us\n--benchtime=1ms\n",
		"github.event.pull_request.number": "7", "github.event.pull_request.head.sha": r.commit(t, "topic"),
	}}
	cache := filepath.Join(j.temp, "crossover", "cache") // as if it had been restored
	run(t, j.temp, "mkdir", "crossover")
	if err := os.Symlink(run(t, ".", "go", "env", "GOCACHE"), cache); err != nil {
		t.Fatal(err)
	}
	return j
}

func TestPullRequest(t *testing.T) {
	a := newAPI(t)
	j := newPullRequest(t, newRemote(t), a)
	const others = 230 // which fill more than two pages
	for range others {
		a.add(author{"reviewer", "User"}, "looks fine")
	}

	testkit.WantEqual(t, "the exit code for a regression", j.run(t), 1)
	wantText(t, "the summary", j.summary, "**Failed**: 1 regression", `BenchmarkCost/@<!---->all\|\$(id)`)
	// The shallow clone has gained the request's first commit, and the base's trailer does not count.
	wantText(t, "the log", j.log, `the trailer "Accept-Regression: Other"`)
	testkit.WantEqual(t, "comments", len(a.comments), others+1)
	first := a.comments[others].Body
	wantText(t, "the comment", first, j.summary)

	a.comments[3].Body = first // as a person may have copied it
	j.values["inputs.args"] += "--tolerance=20%"
	testkit.WantEqual(t, "the exit code within the tolerance", j.run(t), 0)
	testkit.WantEqual(t, "comments after a second run", len(a.comments), others+1)
	wantText(t, "the updated comment", a.comments[others].Body, "**Passed**")
	testkit.WantEqual(t, "the copy", a.comments[3].Body, first)

	j.values["inputs.args"] = "--bench=$(touch hacked"
	testkit.WantEqual(t, "the exit code for a bad flag", j.run(t), 2)
	wantText(t, "the comment of a gate that cannot run", a.comments[others].Body, "**Incomplete**")

	for _, c := range []struct {
		name, token, log string
		added            int
	}{
		{"fork", "fork", "::notice::the token cannot write", 0},
		{"", "wrong", "::warning::", 0},
		{"another gate -->", "workflow", "", 1},
		{"", "personal", "", 1},
		{"", "personal", "", 0},
	} {
		count := len(a.comments)
		j.values["inputs.name"], j.values["inputs.token"] = c.name, c.token
		testkit.WantEqual(t, c.token+": exit code", j.run(t, "Find the base", "Comment on the pull request"), 0)
		testkit.WantEqual(t, c.token+": new comments", len(a.comments)-count, c.added)
		wantText(t, c.token+": the log", j.log, c.log)
	}
}

func TestLabelAndWarming(t *testing.T) {
	testkit.Long(t)
	j := newPullRequest(t, newRemote(t), newAPI(t))
	for names, code := range map[string]int{
		`["accept-regression"]`:                                0,
		`["accept-regressions", "accept-regression: Another"]`: 1,
	} {
		j.values[labels] = names
		testkit.WantEqual(t, "the exit code with "+names, j.run(t), code)
	}
	j.values[labels] = `["bug", "accept-regression: Cost"]`
	testkit.WantEqual(t, "the exit code with a pattern", j.run(t), 0)
	wantText(t, "the summary", j.summary, "**Passed**: 1 accepted regression", "accepted by maintainer with the label")

	j.values["inputs.warm"], j.values["github.event.pull_request.number"] = "true", ""
	j.values["inputs.args"] = "--strict\n--budget=1h\n--\n-short"
	testkit.WantEqual(t, "the exit code of warming", j.run(t), 0)
	wantText(t, "its log", j.log+j.summary, "building example.com/m", "nothing was measured")
}

func TestRelay(t *testing.T) {
	testkit.Long(t)
	r, a := newRemote(t), newAPI(t)
	a.head = r.commit(t, "topic")
	fork := newPullRequest(t, r, a)
	fork.values["github.token"] = "fork"
	testkit.WantEqual(t, "the exit code of the fork's run", fork.run(t), 1)
	testkit.WantEqual(t, "its comments", len(a.comments), 0)

	const event = "github.event.workflow_run."
	j := &job{action: "scripts/action/relay", workspace: t.TempDir(), temp: fork.temp, api: fork.api}
	j.values = map[string]string{
		"github.token": "workflow", event + "event": "pull_request", event + "head_sha": a.head,
		event + "head_branch": hostile, event + "head_repository.full_name": "stranger/fork",
	}
	j.run(t)
	testkit.WantEqual(t, "the log if nothing was uploaded", j.log, "")

	downloads, upload := filepath.Join(j.temp, "crossover-comments"), fork.values["steps.comment.outputs.unposted"]
	run(t, j.temp, "sh", "-c", `mkdir "$0" && cp "$1" "$0"`, downloads, upload)
	j.run(t)
	testkit.WantEqual(t, "the log", j.log, "")
	testkit.WantEqual(t, "comments", len(a.comments), 1)
	wantText(t, "the comment", a.comments[0].Body, fork.summary, "own code")

	// An upload chooses neither the pull request nor a file of the runner's, and notifies no one.
	write(t, filepath.Join(downloads, filepath.Base(upload)), "pull request 8 @team &#64;team")
	write(t, filepath.Join(downloads, "8.md"), "more")
	run(t, downloads, "ln", "-s", upload, strings.Repeat("0", 40)+".md")
	j.run(t)
	testkit.WantEqual(t, "refused uploads", strings.Count(j.log, "is not a comment of the gate"), 2)
	testkit.WantEqual(t, "comments after a second run", len(a.comments), 1)
	wantText(t, "the new comment", a.comments[0].Body, "@<!---->team &#64;<!---->team")

	// The result of an old commit does not replace that of a newer one.
	a.head, a.comments = r.commit(t, "main"), nil
	j.run(t)
	testkit.WantEqual(t, "comments for an old commit", len(a.comments), 0)
	wantText(t, "the log", j.log, "no open pull request has")
}

func TestShards(t *testing.T) {
	testkit.Long(t)
	r, a := newRemote(t), newAPI(t)
	join := newPullRequest(t, r, a)
	join.values["inputs.join"] = "true"
	for _, shard := range []string{"1/2", "2/2"} {
		j := newPullRequest(t, r, a)
		j.values["inputs.shard"], j.values["strategy.job-index"] = shard, shard
		testkit.WantEqual(t, "the exit code of "+shard, j.run(t), 0)
		downloads := filepath.Join(join.temp, "crossover", "shards-"+j.values["steps.base.outputs.group"])
		run(t, j.temp, "sh", "-c", `mkdir -p "$0" && cp -r "$1" "$0/$2"`,
			downloads, j.values["steps.gate.outputs.folder"], j.values["steps.gate.outputs.shard"])
		if shard == "1/2" {
			testkit.WantEqual(t, "the comments of a shard", len(a.comments), 0)
			if code := join.run(t); code == 0 {
				t.Error("one shard of two passes")
			}
			wantText(t, "the comment on one shard of two", a.comments[0].Body, "shard 2/2 is missing")
		}
	}
	testkit.WantEqual(t, "the exit code of the join", join.run(t), 1)
	testkit.WantEqual(t, "comments", len(a.comments), 1)
	wantText(t, "the comment", a.comments[0].Body, "**Failed**: 1 regression;")
}

func TestHistory(t *testing.T) {
	testkit.Long(t)
	r := newRemote(t)
	run(t, string(r), "git", "tag", "v1.0.0", "fork")
	push := func(before, after string) *job {
		j := newPullRequest(t, r, newAPI(t))
		j.workspace = r.checkOut(t, after)
		j.values = map[string]string{
			"inputs.history": hostile + "-store", "inputs.args": j.values["inputs.args"] + "--max-drift=5%",
			"github.event.before": r.commit(t, before),
		}
		return j
	}
	// The first push meets another writer, whose commit arrives just before its own.
	hook := filepath.Join(string(r), ".git", "hooks", "update")
	write(t, hook, `#!/bin/sh
git show-ref --quiet --verify "$1" && exit
tree=$(printf '100644 blob %s\tother.txt\n' "$(git hash-object -w --stdin </dev/null)" | git mktree)
git update-ref "$1" "$(git commit-tree -m other "$tree")"
exit 1
`)
	run(t, string(r), "chmod", "+x", hook)
	testkit.WantEqual(t, "the exit code without drift", push("before~1", "before").run(t), 0)
	j := push("before", "topic")
	testkit.WantEqual(t, "the exit code with drift", j.run(t), 1)
	wantText(t, "the summary", j.summary, "    Failed: 1 series worse by over 5%", "1 step among 3 commits")
	wantText(t, "the page", read(t, filepath.Join(j.values["steps.gate.outputs.folder"], "history.html")), "10.00%")
	stored := run(t, string(r), "git", "ls-tree", "-r", "--name-only", "refs/heads/"+hostile+"-store")
	wantText(t, "the branch", stored, "other.txt", r.commit(t, "topic")[:12]+"-step-", r.commit(t, "before")[:12])
	testkit.WantEqual(t, "changed files", run(t, j.workspace, "git", "status", "--porcelain"), "")
}
