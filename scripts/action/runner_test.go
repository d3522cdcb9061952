//go:build linux && !race && !purego

package action

import (
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"
)

// A definition is action.yml.
type definition struct {
	Inputs map[string]struct{ Default string }
	Runs   struct{ Steps []step }
}

type step struct {
	Name, ID, If, Run string
	Dir               string `yaml:"working-directory"`
	Env               map[string]string
}

// A job stands in for GitHub's runner. It runs the steps that are scripts, and passes over those of other actions.
type job struct {
	workspace, temp, api string
	action               string // its folder, below the root of this repository

	values map[string]string // of the expressions, such as inputs.base or github.event.before

	log, summary string
}

var expression = regexp.MustCompile(`\$\{\{ (.*?) \}\}`)

// evaluate knows a || b, a && b and a == 'text'. "" is false.
func (j *job) evaluate(text string) string {
	if first, second, ok := strings.Cut(text, " || "); ok {
		if value := j.evaluate(first); value != "" {
			return value
		}
		return j.evaluate(second)
	}
	if first, second, ok := strings.Cut(text, " && "); ok {
		if j.evaluate(first) == "" {
			return ""
		}
		return j.evaluate(second)
	}
	if name, quoted, ok := strings.Cut(text, " == "); ok {
		if "'"+j.values[name]+"'" != quoted {
			return ""
		}
		return "true"
	}
	return j.values[text]
}

func (j *job) expand(text string) string {
	return expression.ReplaceAllStringFunc(text, func(whole string) string {
		return j.evaluate(expression.FindStringSubmatch(whole)[1])
	})
}

// run runs the steps, or only those that are named. It returns the exit code of the one that ends the job.
func (j *job) run(t *testing.T, only ...string) int {
	t.Helper()
	root, err := filepath.Abs(filepath.Join("../..", j.action))
	if err != nil {
		t.Fatal(err)
	}
	var action definition
	if err := yaml.Unmarshal([]byte(read(t, filepath.Join(root, "action.yml"))), &action); err != nil {
		t.Fatal(err)
	}
	j.values = maps.Clone(j.values)
	for name, input := range action.Inputs {
		if _, given := j.values["inputs."+name]; !given {
			j.values["inputs."+name] = j.expand(input.Default)
		}
	}
	j.log, j.summary = "", ""
	for _, s := range action.Runs.Steps {
		isChosen := len(only) == 0 || slices.Contains(only, s.Name)
		if s.Run == "" || !isChosen || s.If != "" && j.evaluate(s.If) == "" {
			continue
		}
		if code := j.runStep(t, root, s); code != 0 {
			return code
		}
	}
	return 0
}

func (j *job) runStep(t *testing.T, root string, s step) int {
	t.Helper()
	if expression.MatchString(s.Run) {
		t.Errorf("the step %q has an expression in its script", s.Name)
	}
	dir := t.TempDir()
	outputs, summary := filepath.Join(dir, "outputs"), filepath.Join(dir, "summary")
	write(t, outputs, "")
	write(t, summary, "")
	cmd := exec.CommandContext(t.Context(), "bash", "--noprofile", "--norc", "-eo", "pipefail", "-c", s.Run)
	cmd.Dir = filepath.Join(j.workspace, j.expand(s.Dir))
	cmd.Env = append(cmd.Environ(), "GITHUB_ACTION_PATH="+root, "RUNNER_TEMP="+j.temp, "GITHUB_API_URL="+j.api,
		"GITHUB_REPOSITORY=team/project", "GITHUB_OUTPUT="+outputs, "GITHUB_STEP_SUMMARY="+summary)
	for name, value := range s.Env {
		cmd.Env = append(cmd.Env, name+"="+j.expand(value))
	}
	log, err := cmd.CombinedOutput()
	if cmd.ProcessState == nil {
		t.Fatal(err)
	}
	t.Logf("%s:\n%s", s.Name, log)
	j.log += string(log)
	j.summary += read(t, summary)
	for line := range strings.Lines(read(t, outputs)) {
		name, value, _ := strings.Cut(strings.TrimSpace(line), "=")
		j.values["steps."+s.ID+".outputs."+name] = value
	}
	return cmd.ProcessState.ExitCode()
}

func read(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func write(t *testing.T, path, text string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
}
