package choice

import (
	"cmp"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/gsdtool/gsdtool/finding"
	"github.com/gsdtool/gsdtool/gsd"
	"github.com/gsdtool/gsdtool/internal/text/suggest"
	"github.com/gsdtool/gsdtool/internal/text/words"
	"github.com/gsdtool/gsdtool/model"
	"github.com/gsdtool/gsdtool/prmbuild"
	"github.com/gsdtool/gsdtool/profile"
)

// StdinName labels positions in what was read from standard input.
const StdinName = "<stdin>"

// Loader opens the devices of stations, each file once. The zero value reads
// paths as they are and has no standard input.
type Loader struct {
	Dir   string    // what relative paths start from
	Stdin io.Reader // what the device "-" reads

	devices map[string]loaded
}

type loaded struct {
	device *model.Device
	err    error
}

// Build builds the station's bytes from what [Loader.Open] returned. The result is
// as for [prmbuild.Build]: check the findings for an error before using it.
func (s *Station) Build(device *model.Device, remarks finding.List) (*prmbuild.Result, finding.List) {
	if device == nil {
		return nil, remarks
	}
	result, err := prmbuild.Build(device, s.Choices)
	if result == nil {
		return nil, append(remarks, finding.From(err)...)
	}
	result.Findings = append(remarks, result.Findings...)
	return result, result.Findings
}

// Open returns a station's device, described as chosen, or nil and an error
// among the findings.
func (l *Loader) Open(s *Station) (*model.Device, finding.List) {
	device, err := l.device(cmp.Or(s.Device, gsd.Generic))
	if err != nil {
		return nil, s.place("device", finding.From(err)...)
	}
	var remarks finding.List
	if s.As != "" {
		description, err := l.description(s.As)
		if err != nil {
			return nil, s.place("as", finding.From(err)...)
		}
		device = gsd.Describe(device, description)
	} else if !isBundled(device.File) {
		remarks = s.place("device", identityRemarks(device)...)
	}
	if s.Steps == 0 && s.Revs == 0 {
		return device, remarks
	}

	given := "steps"
	if s.Steps == 0 {
		given = "revs"
	}
	if device.Encoder == nil {
		return nil, s.place(given, finding.Errorf("no-profile-layout", "--%s needs an encoder with the profile's layout, but %v", given, device.ProfileLayout()))
	}
	variant, err := device.Encoder.WithResolution(s.Steps, s.Revs)
	if err != nil {
		return nil, s.place(given, finding.Errorf("bad-value", "for --%s, %v", given, err))
	}
	resized := *device
	resized.Encoder = &variant
	return &resized, remarks
}

// place puts findings that have no line yet where a choice was written.
func (s *Station) place(choice string, findings ...finding.Finding) finding.List {
	placed := make(finding.List, len(findings))
	for i, f := range findings {
		if s.Locate != nil && f.Line == 0 {
			if f.File != "" {
				f.Message = f.File + ": " + f.Message
			}
			f.Pos = s.Locate(choice, 0)
		}
		placed[i] = f
	}
	return placed
}

func identityRemarks(device *model.Device) finding.List {
	if device.Encoder == nil {
		return nil
	}
	if name := device.Encoder.Name; name != "" {
		return finding.List{finding.Notef("identified", "going by its ident number, this is a %s with %d steps x %d revolutions", name, device.Encoder.Steps, device.Encoder.Revs).
			Hintf("--as says otherwise, and --steps and --revs give another variant.")}
	}
	if names := gsd.WithIdent(device.Ident); len(names) > 1 {
		return finding.List{finding.Warningf("which-encoder", "%s share the ident number 0x%04X, so only the plain profile is assumed", words.And(names), device.Ident).
			Hintf("Say which it is: --as %s.", strings.Join(names, " or --as "))}
	}
	return nil
}

// BundledHint helps with a name that no bundled device has.
func BundledHint(name string) string {
	return strings.TrimSpace(words.DidYouMean(suggest.Near(name, gsd.Names())) + " gsdtool devices lists them.")
}

func isBundled(name string) bool {
	_, ok := gsd.Source(strings.ToLower(name))
	return ok
}

func (l *Loader) path(name string) string {
	if l.Dir == "" || filepath.IsAbs(name) {
		return name
	}
	// A plant file written on Windows works elsewhere too.
	path := filepath.Join(l.Dir, filepath.FromSlash(strings.ReplaceAll(name, `\`, "/")))
	if isBundled(path) {
		return "." + string(filepath.Separator) + path
	}
	return path
}

func (l *Loader) device(name string) (*model.Device, error) {
	fromStdin := name == "-" && l.Stdin != nil
	if !fromStdin && !isBundled(name) {
		// A mistyped bundled name should be reported as typed.
		if _, err := os.Stat(l.path(name)); err == nil || strings.ContainsAny(name, `./\`) {
			name = l.path(name)
		}
	}
	known, ok := l.devices[name]
	if ok {
		return known.device, known.err
	}
	if fromStdin {
		known.device, known.err = gsd.Read(StdinName, l.Stdin)
	} else {
		known.device, known.err = gsd.Load(name)
	}
	if l.devices == nil {
		l.devices = map[string]loaded{}
	}
	l.devices[name] = known
	return known.device, known.err
}

func (l *Loader) description(name string) (profile.Description, error) {
	if description, ok := gsd.Description(strings.ToLower(name)); ok {
		return description, nil
	}
	file, err := os.Open(l.path(name))
	if errors.Is(err, fs.ErrNotExist) {
		return profile.Description{}, finding.Errorf("no-device", "for --as, %s is neither a file nor a bundled device", words.Quote(name)).
			Hintf("%s", BundledHint(name)).Err()
	}
	if err != nil {
		return profile.Description{}, err
	}
	defer file.Close() //nolint:errcheck // It was only read.
	data, err := io.ReadAll(io.LimitReader(file, gsd.MaxDescriptionSize+1))
	if err != nil {
		return profile.Description{}, err
	}
	return gsd.ParseDescription(l.path(name), data)
}
