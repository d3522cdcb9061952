package main

import (
	"bytes"
	"context"
	"errors"

	"github.com/urfave/cli/v3"

	"github.com/crossover/crossover/internal/present/page"
	"github.com/crossover/crossover/internal/tuner"
)

const reportHelp = `It reads the folders that run, param and sweep have saved. The page needs no network and no script.

EXAMPLE:
   tune report run-amd64 run-arm64 --out report.html`

func reportCommand() *cli.Command {
	return &cli.Command{
		Name:        "report",
		Usage:       "write saved runs as a page with plots",
		Description: reportHelp,
		ArgsUsage:   "FOLDER...",
		Flags: []cli.Flag{
			outFileFlag(),
			&cli.StringFlag{Name: "svg", Usage: "save each plot as an SVG file in this `FOLDER`"},
			&cli.StringFlag{Name: "png", Usage: "save each plot as a PNG file in this `FOLDER`"},
		},
		Action: reportAction,
	}
}

func reportAction(_ context.Context, cmd *cli.Command) error {
	if cmd.NumFlags() == 0 {
		return errors.New("report needs --out FILE, --svg FOLDER or --png FOLDER")
	}
	runs, err := tuner.LoadRuns(cmd.Args().Slice())
	if err != nil {
		return err
	}
	for _, format := range []string{"svg", "png"} {
		if !cmd.IsSet(format) {
			continue
		}
		dir, err := pathFlag(cmd, format)
		if err != nil {
			return err
		}
		if err := page.SavePlots(dir, format, runs); err != nil {
			return err
		}
	}
	if !cmd.IsSet("out") {
		return nil
	}
	var html bytes.Buffer
	if err := page.Write(&html, runs); err != nil {
		return err
	}
	return output(cmd, html.Bytes(), contentIs(page.IsPage))
}
