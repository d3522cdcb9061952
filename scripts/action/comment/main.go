// Command comment keeps one comment on a pull request up to date, for action.yml.
//
//	comment FILE
//
// FILE is the text. The environment has TOKEN, PULL_REQUEST and NAME from the action, and GITHUB_API_URL and
// GITHUB_REPOSITORY from the runner. The comment is known by a hidden first line, which is made from NAME.
//
// The verdict is in the step summary and the exit code of the job, whatever happens here. So a token that cannot
// write, as a fork's, gets a notice, and any other failure a warning.
package main

import (
	"context"
	"crypto/sha256"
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
		fmt.Println("::warning::" + escape("there is no new comment on the pull request: "+err.Error()))
	}
}

// escape keeps a message within one command to the runner.
var escape = strings.NewReplacer("%", "%25", "\r", "%0D", "\n", "%0A").Replace

func run(ctx context.Context, args []string) error {
	if len(args) != 1 {
		return errors.New("want the file that has its text")
	}
	text, err := os.ReadFile(args[0])
	if err != nil {
		return err
	}
	marker := fmt.Sprintf("<!-- crossover gate %.8x -->\n", sha256.Sum256([]byte(os.Getenv("NAME"))))
	api := client{
		root:       strings.TrimSuffix(os.Getenv("GITHUB_API_URL"), "/"),
		repository: os.Getenv("GITHUB_REPOSITORY"),
		token:      os.Getenv("TOKEN"),
	}
	if api.token == "" {
		return errReadOnly
	}
	return api.keep(ctx, os.Getenv("PULL_REQUEST"), marker, string(text))
}
