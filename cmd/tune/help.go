package main

// Package cli sorts its groups by name, wraps no line, and would list the flags of tune run as global ones.
// So the help is laid out here, from what the commands declare.

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/urfave/cli/v3"

	"github.com/crossover/crossover/internal/present/table"
)

const (
	helpColumns = 100
	helpIndent  = "   "

	// The columns at which the text about a command or a flag starts.
	commandTextColumn = 17
	flagTextColumn    = 31
)

const completionUsage = "print a completion script for bash, zsh, fish or pwsh"

// describeCompletion gives the command that package cli adds a help like that of the others.
func describeCompletion(cmd *cli.Command) {
	cmd.Hidden = false
	cmd.Usage = completionUsage
	cmd.ArgsUsage = "SHELL"
	cmd.Description = "EXAMPLE:\n   tune completion bash > tune.bash"
	for _, shell := range cmd.Commands {
		shell.Hidden = true // or package cli would lay out the help itself
	}
	setHelp(cmd)
}

const rootHelpEnd = `
Each command has its own flags and examples: tune COMMAND --help.
The manual is at https://github.com/crossover/crossover#readme.
`

// rootHelp lists the commands by their use.
func rootHelp(root *cli.Command) string {
	var help strings.Builder
	fmt.Fprintf(&help, "tune - %s\n\nUSAGE:\n%stune COMMAND [options]\n\nCOMMANDS:\n", root.Usage, helpIndent)
	list := func(name, usage string) { help.WriteString(entry("  "+name, usage, commandTextColumn)) }
	for _, u := range uses() {
		fmt.Fprintf(&help, "%s%s, for example: %s\n", helpIndent, u.title, u.example)
		for _, cmd := range u.commands {
			list(cmd.Name, cmd.Usage)
		}
		help.WriteString("\n")
	}
	help.WriteString(helpIndent + "Other\n")
	list("version", versionCommand().Usage)
	list("completion", completionUsage)
	list("help", "print this, or the help of one command")
	return help.String() + rootHelpEnd
}

// setHelp gives a command its help: its use, its description with the examples, and its flags by category.
func setHelp(cmd *cli.Command) {
	usage := []string{"tune", cmd.Name}
	if len(cmd.Flags) > 0 {
		usage = append(usage, "[options]")
	}
	help := fmt.Sprintf("tune %s - %s\n\nUSAGE:\n%s%s\n\n%s\n", cmd.Name, cmd.Usage,
		helpIndent, strings.TrimSpace(strings.Join(append(usage, cmd.ArgsUsage), " ")), cmd.Description)

	var headings []string
	entries := map[string]string{}
	for _, flag := range cmd.Flags {
		f := flag.(documentedFlag) // as all of package cli's are
		heading := cmp.Or(f.GetCategory(), "OPTIONS")
		if !slices.Contains(headings, heading) {
			headings = append(headings, heading)
		}
		entries[heading] += flagEntry(f)
	}
	for _, heading := range headings {
		help += "\n" + heading + ":\n" + entries[heading]
	}
	cmd.CustomHelpTemplate = asTemplate(help)
}

type documentedFlag interface {
	cli.Flag
	cli.CategorizableFlag
	cli.DocGenerationMultiValueFlag
}

// flagEntry describes a flag. The word that its usage has in back quotes stands for its value.
func flagEntry(f documentedFlag) string {
	term, text := "--"+f.Names()[0], strings.ReplaceAll(f.GetUsage(), "`", "")
	if parts := strings.Split(f.GetUsage(), "`"); len(parts) > 1 {
		term += " " + parts[1]
	}
	if f.IsMultiValueFlag() {
		term += "..."
	}
	if value := defaultOf(f); value != "" {
		text += " (default: " + value + ")"
	}
	for _, older := range f.Names()[1:] {
		text += "; its older name is --" + older
	}
	return entry(term, text, flagTextColumn)
}

func defaultOf(f documentedFlag) string {
	if !f.TakesValue() || !f.IsDefaultVisible() {
		return ""
	}
	value := cmp.Or(f.GetDefaultText(), f.GetValue())
	if unquoted, err := strconv.Unquote(value); err == nil {
		return unquoted
	}
	return strings.Replace(value, "m0s", "m", 1) // as a duration of whole minutes is typed
}

// entry returns the lines of a term and its text, which starts at a column and wraps there.
func entry(term, text string, column int) string {
	text = strings.ReplaceAll(table.Wrap(text, helpColumns-column), "\n", "\n"+strings.Repeat(" ", column))
	return fmt.Sprintf("%-*s  %s\n", column-2, helpIndent+term, text)
}

// asTemplate returns the template that prints a text as it is.
func asTemplate(text string) string { return "{{" + strconv.Quote(text) + "}}" }
