package table

import (
	"encoding/json"
	"io"
)

// JSON writes a result as every command does: indented, and with its text as it is.
func JSON[T any](w io.Writer, result T) error {
	out := json.NewEncoder(w)
	out.SetIndent("", "  ")
	out.SetEscapeHTML(false)
	return out.Encode(result)
}
