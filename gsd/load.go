package gsd

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"strings"

	"github.com/gsdtool/gsdtool/finding"
	"github.com/gsdtool/gsdtool/internal/text/suggest"
	"github.com/gsdtool/gsdtool/internal/text/words"
	"github.com/gsdtool/gsdtool/model"
	"github.com/gsdtool/gsdtool/parser"
)

// Load returns the bundled device of a name, or else reads the GSD file at that
// path as [Read] does. The error is a [finding.List].
func Load(nameOrPath string) (*model.Device, error) {
	name := strings.ToLower(nameOrPath)
	if source, ok := Source(name); ok {
		device, err := model.Read(name, source)
		if err != nil {
			return nil, err
		}
		description, _ := Description(name)
		device.Encoder = &description
		return device, nil
	}

	file, err := os.Open(nameOrPath)
	if errors.Is(err, fs.ErrNotExist) && strings.ContainsAny(name, `./\`) {
		return nil, finding.Errorf("no-device", "there is no file %s", words.Quote(nameOrPath)).Err()
	}
	if errors.Is(err, fs.ErrNotExist) {
		return nil, finding.Errorf("no-device", "%s is neither a file nor a bundled device", words.Quote(nameOrPath)).
			Hintf("%s", strings.TrimSpace(words.DidYouMean(suggest.Near(name, Names()))+" The bundled ones are "+words.And(Names())+".")).Err()
	}
	if err != nil {
		return nil, unreadable(nameOrPath, err)
	}
	defer file.Close() //nolint:errcheck // It was only read.
	return Read(nameOrPath, file)
}

// Read reads a GSD file, as far as [parser.MaxFileSize], and calls [Identify].
// The name only labels positions. The error is a [finding.List].
func Read(name string, r io.Reader) (*model.Device, error) {
	data, err := io.ReadAll(io.LimitReader(r, parser.MaxFileSize+1))
	if err != nil {
		return nil, unreadable(name, err)
	}
	device, err := model.Read(name, data)
	if err != nil {
		return nil, err
	}
	return Identify(device), nil
}

func unreadable(name string, err error) error {
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		err = cause.Err
	}
	return finding.Errorf("unreadable", "cannot read it: %v", err).At(finding.Pos{File: name}).Err()
}
