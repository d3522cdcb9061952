package main

import (
	"bytes"
	"context"
	"errors"

	"github.com/urfave/cli/v3"

	"github.com/crossover/crossover/internal/present/page"
	"github.com/crossover/crossover/internal/tuner"
)

func reportCommand() *cli.Command {
	return &cli.Command{
		Name:      "report",
		Usage:     "write saved runs as a page with plots",
		ArgsUsage: "DIR...",
		Flags: []cli.Flag{
			outputFlag(),
			&cli.StringFlag{Name: "svg", Usage: "save each plot as an SVG file in this `FOLDER`"},
			&cli.StringFlag{Name: "png", Usage: "save each plot as a PNG file in this `FOLDER`"},
		},
		Action: reportAction,
	}
}

func reportAction(_ context.Context, cmd *cli.Command) error {
	if cmd.NumFlags() == 0 {
		return errors.New("report needs --output FILE, --svg FOLDER or --png FOLDER")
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
	if !cmd.IsSet("output") {
		return nil
	}
	var html bytes.Buffer
	if err := page.Write(&html, runs); err != nil {
		return err
	}
	return output(cmd, html.Bytes(), contentIs(page.IsPage))
}
