// Command github does what the actions need of GitHub's API.
//
//	github comment FILE   keeps FILE as a comment on the pull request
//	github labels         tells which regressions the pull request's labels accept
//	github relay FOLDER   posts the comments that a run from a fork could only upload
//
// Its other inputs are in the environment, as the action.yml files set it, and its outputs go to GITHUB_OUTPUT.
//
// The verdict is in the step summary and the exit code of the job, whatever happens here. So a token that cannot
// write, as a fork's, gets a notice, and any other failure a warning.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"
	"time"
)

func main() {
	ctx, cancel := context.WithTimeout(context.Background(), 2*time.Minute)
	defer cancel()
	switch err := run(ctx, os.Args[1:]); {
	case errors.Is(err, errReadOnly):
		fmt.Println("::notice::" + escape(err.Error()+", as in a pull request from a fork; see the step summary"))
	case err != nil:
		fmt.Println("::warning::" + escape(err.Error()))
	}
}

// escape keeps a message within one command to the runner.
var escape = strings.NewReplacer("%", "%25", "\r", "%0D", "\n", "%0A").Replace

func run(ctx context.Context, args []string) error {
	api := client{
		root:       strings.TrimSuffix(os.Getenv("GITHUB_API_URL"), "/"),
		repository: os.Getenv("GITHUB_REPOSITORY"),
		token:      os.Getenv("TOKEN"),
	}
	var err error
	switch {
	case len(args) == 1 && args[0] == "labels":
		return api.readLabels(ctx)
	case len(args) == 2 && args[0] == "comment":
		err = api.comment(ctx, args[1])
	case len(args) == 2 && args[0] == "relay":
		err = api.relay(ctx, args[1])
	default:
		return errors.New("want comment FILE, labels or relay FOLDER")
	}
	if err != nil && !errors.Is(err, errReadOnly) {
		return fmt.Errorf("there is no new comment on the pull request: %w", err)
	}
	return err
}

// setOutput sets one of the step's, whose value must stay on its line.
func setOutput(name, value string) error {
	file, err := os.OpenFile(os.Getenv("GITHUB_OUTPUT"), os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(file, "%s=%s\n", name, strings.NewReplacer("\r", " ", "\n", " ").Replace(value))
	return errors.Join(err, file.Close())
}
