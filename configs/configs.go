// Package configs embeds the built-in configs of the tune command.
package configs

import "embed"

// Files holds quick.toml, default.toml and thorough.toml.
//
//go:embed *.toml
var Files embed.FS
