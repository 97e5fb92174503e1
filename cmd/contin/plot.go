package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/contin-dde/contin/branches/plot"
	"github.com/contin-dde/contin/branches/plot/page"
	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/branches/study"
	"github.com/contin-dde/contin/internal/atomicfile"
	"github.com/contin-dde/contin/models/expr"
)

const (
	plotShort = "Draw a result as SVG, PNG or PDF, or as a page to explore"
	plotLong  = `Draw a result. The file's extension gives the format: .svg, .png, .pdf, or .html for a
page to explore in a browser. With no flags, the picture shows all of the result in panels.

An axis shows a parameter, a variable v, min(v), max(v), amplitude(v), abs(z), period,
frequency, omega, the time t, or an expression of these. It may have a window, as in
tau=0:2, or only that: 0:2.`
)

func plotCommand(c console) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "plot RESULT -o FILE",
		Short: plotShort,
		Long:  plotLong,
		Example: `  contin plot result.json -o diagram.pdf
  contin plot result.json -o period.svg --branch spiking --x tau=1:3 --y period
  contin plot result.json -o orbit.png --at M1
  contin plot result.json -o mode.svg --at H1 --panel mode`,
		Args: arguments(1, 1),
	}
	var output string
	cmd.Flags().StringVarP(&output, "output", "o", "", "write to `FILE`")
	p := plotFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if output == "" {
			return usageError(cmd, errors.New("name the picture with -o, as in -o diagram.svg"))
		}
		if err := p.check(output, args); err != nil {
			return err
		}
		d, err := restore(args[0])
		if err != nil {
			return err
		}
		return p.drawDiagram(c, d, output)
	}
	return cmd
}

// plotting is what the flags ask of a picture.
type plotting struct {
	plot.Options
	title *string // in place of the result's
}

func plotFlags(cmd *cobra.Command) *plotting {
	p, flags := new(plotting), cmd.Flags()
	flags.StringArrayVar(&p.Names, "branch", nil, "draw only the branch, chart or simulation `NAME`, or phase or pulse; may be repeated")
	flags.StringVar(&p.At, "at", "", "draw the profile and the spectrum of the point `LABEL`")
	flags.StringArrayVar(&p.Panels, "panel", nil, "draw only the panels of a `KIND`, such as diagram, chart, spectrum, raster, network or mode; may be repeated")
	flags.StringArrayVar(&p.Hide, "hide", nil, "leave out the markers of a `TYPE` of event, such as double-hopf; may be repeated")
	flags.Func("x", "the horizontal `AXIS`: QUANTITY, QUANTITY=LOW:HIGH or LOW:HIGH", func(text string) error { return parseAxis(&p.X, text) })
	flags.Func("y", "the vertical `AXIS`, likewise", func(text string) error { return parseAxis(&p.Y, text) })
	flags.StringVar(&p.XScale, "x-scale", "", "the horizontal `SCALE` of diagrams and charts: linear or log (default: log over many decades)")
	flags.StringVar(&p.YScale, "y-scale", "", "the vertical `SCALE`, likewise")
	flags.Func("title", "the `TEXT` above the picture, which may be empty (default: the study's title)", func(text string) error {
		p.title = &text
		return nil
	})
	return p
}

// parseAxis reads period, tau=0:5 or 0:5. A bound may be a constant expression.
func parseAxis(a *plot.Axis, text string) error {
	quantity, window, both := strings.Cut(text, "=")
	if !both && strings.Contains(text, ":") {
		quantity, window, both = "", text, true
	}
	if *a = (plot.Axis{Quantity: strings.TrimSpace(quantity)}); !both {
		return nil
	}
	low, high, _ := strings.Cut(window, ":")
	var errLow, errHigh error
	a.Low, errLow = expr.Constant(low, nil)
	a.High, errHigh = expr.Constant(high, nil)
	if errLow != nil || errHigh != nil || a.Low >= a.High {
		return errors.New("a window is two numbers, the lower first, as in tau=0:5")
	}
	return nil
}

// check finds what is wrong with a picture before there is a result to draw.
func (p *plotting) check(path string, inputs []string) error {
	if _, err := p.format(path); err != nil {
		return err
	}
	return checkFile("picture", path, inputs)
}

// format returns the function that draws a result as the extension of a path asks.
func (p *plotting) format(path string) (func(io.Writer, *result.Result) error, error) {
	var write func(*plot.Picture, io.Writer) error
	switch strings.ToLower(filepath.Ext(path)) {
	case ".svg":
		write = (*plot.Picture).SVG
	case ".png":
		write = (*plot.Picture).PNG
	case ".pdf":
		write = (*plot.Picture).PDF
	case ".html":
		if len(p.Names)+len(p.Panels)+len(p.Hide) > 0 || p.At+p.XScale+p.YScale != "" || p.X != (plot.Axis{}) || p.Y != (plot.Axis{}) {
			return nil, errors.New("a page holds the whole result and has its own controls, so of the flags it takes only --title")
		}
		return page.Write, nil
	default:
		return nil, fmt.Errorf("cannot tell the format of %q; its name must end in .svg, .png, .pdf or .html", path)
	}
	return func(w io.Writer, res *result.Result) error {
		picture, err := plot.New(res, p.Options)
		if err != nil {
			return err
		}
		return write(picture, w)
	}, nil
}

// drawDiagram is draw with the panels of the network, which a result alone does not give.
func (p *plotting) drawDiagram(c console, d *study.Diagram, path string) (err error) {
	switch mode := slices.Contains(p.Panels, "mode"); {
	case mode && p.At == "":
		return errors.New("the panel mode shows that of one bifurcation; name it, as in --at H1")
	case mode:
		p.Network, err = d.CriticalMode(p.At)
	case slices.Contains(p.Panels, "network") && len(p.Names) > 0:
		p.Network, err = d.Network(p.Names[0])
	case slices.Contains(p.Panels, "network"):
		p.Network, err = d.Network(p.At)
	}
	if err != nil {
		return err
	}
	return p.draw(c, d.Result(), path)
}

// draw writes the picture of res to a file that has been checked.
func (p *plotting) draw(c console, res *result.Result, path string) error {
	if p.title != nil {
		titled := *res
		titled.Title, res = *p.title, &titled
	}
	// It is drawn before the file is opened, since what goes wrong so far is bad input.
	var data bytes.Buffer
	format, err := p.format(path)
	if err == nil {
		err = format(&data, res)
	}
	if err != nil {
		return err
	}
	if err := atomicfile.Write(path, func(w io.Writer) error {
		_, err := data.WriteTo(w)
		return err
	}); err != nil {
		fmt.Fprintln(c.err, "contin:", err)
		return failed
	}
	c.note("wrote", path)
	return nil
}
