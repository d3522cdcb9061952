package build

import (
	"os"
	"strings"
	"testing"

	"github.com/crossover/crossover/internal/testkit"
)

// inNewRepository enters an empty repository, and returns a function that runs git there.
func inNewRepository(t *testing.T) func(line string) string {
	t.Helper()
	t.Chdir(t.TempDir())
	t.Setenv("GIT_CONFIG_GLOBAL", os.DevNull)
	git := func(line string) string {
		t.Helper()
		args := strings.Fields("-c user.name=test -c user.email=test@example.com " + line)
		out, err := repository{}.git(t.Context(), args...)
		if err != nil {
			t.Fatalf("git %s: %v", line, err)
		}
		return out
	}
	git("init -q -b develop")
	return git
}

func TestFindBase(t *testing.T) {
	git := inNewRepository(t)
	commit := func(message string) string {
		git("commit -q --allow-empty -m " + message)
		return git("rev-parse HEAD")
	}
	wantBase := func(what, ref, want string, wantWarning bool) {
		t.Helper()
		base, err := FindBase(t.Context(), ref)
		if err != nil {
			t.Fatalf("%s: %v", what, err)
		}
		testkit.WantEqual(t, what, base.Commit, want)
		testkit.WantEqual(t, what+" warns", base.Warning != "", wantWarning)
	}
	wantError := func(ref, text string) {
		t.Helper()
		_, err := FindBase(t.Context(), ref)
		testkit.WantError(t, err, text)
	}
	pushed, fork, ahead := commit("pushed"), commit("fork"), commit("ahead")
	wantError("", "no default branch")

	git("remote add origin nowhere")
	git("update-ref refs/remotes/origin/develop " + pushed)
	git("symbolic-ref refs/remotes/origin/HEAD refs/remotes/origin/develop")
	wantBase("on the default branch", "", pushed, false)

	git("checkout -q -b topic " + fork)
	commit("change")
	wantBase("on a branch of unpushed commits", "", fork, false)
	wantBase("three dots", "develop...", fork, false)
	wantBase("three dots and HEAD", "develop...HEAD", fork, false)
	wantBase("a branch that has moved on", "develop", ahead, true)
	wantBase("an ancestor", "HEAD~1", fork, false)
	wantError("develop..HEAD", "three dots")
	wantError("nothing...", `there is no commit "nothing"`)

	git("checkout -q --orphan unrelated")
	commit("alone")
	wantError("", "share no history")
}
