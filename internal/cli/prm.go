package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/gsdtool/gsdtool/finding"
	"github.com/gsdtool/gsdtool/internal/atomicfile"
	"github.com/gsdtool/gsdtool/internal/choice"
	"github.com/gsdtool/gsdtool/internal/plot"
	"github.com/gsdtool/gsdtool/internal/report"
	"github.com/gsdtool/gsdtool/prmbuild"
)

func (a *app) prmCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "prm [DEVICE]",
		Short: "Build Set_Prm and explain every octet",
		Long: `Build Set_Prm and Chk_Cfg for a device, and explain every octet and where its
value came from. For an encoder, also say what it will really do: whether it
refuses the values, changes them, or jumps at the end of its physical range.

Numbers may be written as manuals print them: 36000, 0x8CA0, 8CA0h, 2^25, 8,192.`,
		Example: `  gsdtool prm --cpr 3600 --cmr 36000
  gsdtool prm sick-atm60 --cpr 3600 --cmr 28800 --endless --format step7
  gsdtool prm vendor.gsd -m "8 DO" -m "2 AI" --set 2:Offset=-100 --format hex`,
		Args: cobra.MaximumNArgs(1),
	}
	choices := addChoiceFlags(cmd, choice.All)
	formatFlag(cmd, report.ByteFormats()...)
	userOnly := cmd.Flags().Bool("user-only", false, "print User_Prm_Data in place of the whole Set_Prm")
	plotFile := cmd.Flags().String("plot", "", "draw an encoder's position over its revolutions into `FILE.svg`")
	a.strictFlag(cmd)

	cmd.RunE = func(_ *cobra.Command, args []string) error {
		station, result, err := a.build(choices, args)
		// A jump that --endless refuses is just what the picture is for.
		if *plotFile != "" && result != nil {
			err = append(finding.From(err), finding.From(writePlot(*plotFile, result))...).Err()
		}
		if err != nil {
			return err
		}
		if a.format == formatText || a.format == formatJSON {
			return a.finish(report.NewPrm(result, station.Choices, *userOnly), result.Findings)
		}
		fmt.Fprint(a.stdout, report.PrmBytes(a.format, result, *userOnly))
		return a.conclude(result.Findings)
	}
	return cmd
}

func writePlot(path string, r *prmbuild.Result) error {
	switch {
	case r.Encoder == nil:
		return finding.Errorf("no-plot", "--plot needs an encoder with the profile's layout, but %v", r.Device.ProfileLayout(r.Modules()...)).Err()
	case r.Encoder.Refusal != nil:
		return finding.Errorf("no-plot", "there is nothing to plot, since the encoder refuses these parameters").Err()
	}
	return atomicfile.Write(path, plot.SVG(report.Title(r.Device), r.Encoder))
}
