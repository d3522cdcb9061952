//go:build linux && !race && !purego

package action

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"slices"
	"strconv"
	"sync"
	"testing"
	"unicode/utf8"
)

type author struct {
	Login string `json:"login"`
	Type  string `json:"type"`
}

type comment struct {
	ID   int    `json:"id"`
	Body string `json:"body"`
	User author `json:"user"`
}

// The tokens that the mock knows.
var authors = map[string]author{
	"Bearer workflow": {"github-actions[bot]", "Bot"},
	"Bearer fork":     {"github-actions[bot]", "Bot"},
	"Bearer personal": {"maintainer", "User"},
}

// An api is a mock of the comments on one pull request, after GitHub's "REST API endpoints for issue
// comments", "… for issue events", "… for pull requests" and "Using pagination in the REST API".
type api struct {
	*httptest.Server
	mu       sync.Mutex
	comments []comment
	head     string // the commit of the pull request, which is from stranger/fork
}

func newAPI(t *testing.T) *api {
	t.Helper()
	a := &api{}
	mux := http.NewServeMux()
	mux.HandleFunc("GET /api/v3/user", a.user)
	mux.HandleFunc("GET /api/v3/repos/team/project/issues/7/comments", a.list)
	mux.HandleFunc("GET /api/v3/repositories/1/issues/7/comments", a.list)
	mux.HandleFunc("POST /api/v3/repos/team/project/issues/7/comments", a.write)
	mux.HandleFunc("PATCH /api/v3/repos/team/project/issues/comments/{id}", a.write)
	mux.HandleFunc("GET /api/v3/repos/team/project/issues/7/events", a.events)
	mux.HandleFunc("GET /api/v3/repos/team/project/pulls", a.pulls)
	a.Server = httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		a.mu.Lock()
		defer a.mu.Unlock()
		if _, known := authors[r.Header.Get("Authorization")]; !known {
			refuse(w, http.StatusUnauthorized, "Bad credentials")
			return
		}
		mux.ServeHTTP(w, r)
	}))
	t.Cleanup(a.Close)
	return a
}

func answer[T any](w http.ResponseWriter, status int, value T) {
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(value) // the client sees a failure
}

func refuse(w http.ResponseWriter, status int, message string) {
	answer(w, status, map[string]string{"message": message})
}

const notAccessible = "Resource not accessible by integration"

func (a *api) user(w http.ResponseWriter, r *http.Request) {
	if me := authors[r.Header.Get("Authorization")]; me.Type == "User" {
		answer(w, http.StatusOK, me)
	} else {
		refuse(w, http.StatusForbidden, notAccessible)
	}
}

func (a *api) list(w http.ResponseWriter, r *http.Request) {
	const usualSize, largestSize = 30, 100
	size, err := strconv.Atoi(r.FormValue("per_page"))
	if err != nil {
		size = usualSize
	}
	size = min(size, largestSize)
	page, _ := strconv.Atoi(r.FormValue("page"))
	page = max(page, 1)
	link := func(page int, relation string) string {
		return fmt.Sprintf(`<%s/api/v3/repositories/1/issues/7/comments?per_page=%d&page=%d>; rel="%s"`,
			a.URL, size, page, relation)
	}
	links := link(1, "first")
	if page*size < len(a.comments) {
		links += ", " + link(page+1, "next")
	}
	w.Header().Set("Link", links)
	from, to := min((page-1)*size, len(a.comments)), min(page*size, len(a.comments))
	answer(w, http.StatusOK, append([]comment{}, a.comments[from:to]...))
}

func (a *api) write(w http.ResponseWriter, r *http.Request) {
	const longest = 65536
	var c comment
	i := slices.IndexFunc(a.comments, func(c comment) bool { return strconv.Itoa(c.ID) == r.PathValue("id") })
	switch token := r.Header.Get("Authorization"); {
	case token == "Bearer fork":
		refuse(w, http.StatusForbidden, notAccessible)
	case json.NewDecoder(r.Body).Decode(&c) != nil || c.Body == "" || utf8.RuneCountInString(c.Body) > longest:
		refuse(w, http.StatusUnprocessableEntity, "Validation Failed")
	case r.Method == http.MethodPost:
		answer(w, http.StatusCreated, a.add(authors[token], c.Body))
	case i < 0:
		refuse(w, http.StatusNotFound, "Not Found")
	default:
		a.comments[i].Body = c.Body
		answer(w, http.StatusOK, a.comments[i])
	}
}

func (a *api) add(by author, body string) comment {
	a.comments = append(a.comments, comment{1000 + len(a.comments), body, by})
	return a.comments[len(a.comments)-1]
}

func (a *api) events(w http.ResponseWriter, _ *http.Request) {
	const one = `{"event": %q, "actor": {"login": %q}, "label": {"name": "accept-regression: Cost"}}`
	fmt.Fprintf(w, "["+one+","+one+","+one+"]", "labeled", "reviewer", "unlabeled", "reviewer", "labeled", "maintainer")
}

// pulls also lists a pull request from another repository of the same owner, with the same branch and commit.
func (a *api) pulls(w http.ResponseWriter, r *http.Request) {
	if r.FormValue("head") != "stranger:"+hostile || r.FormValue("state") != "open" {
		fmt.Fprint(w, "[]")
		return
	}
	const one = `{"number": %d, "head": {"sha": %q, "repo": {"full_name": %q}}}`
	fmt.Fprintf(w, "["+one+","+one+"]", 8, a.head, "stranger/other", 7, a.head, "stranger/fork")
}
