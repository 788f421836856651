package poll

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/gsdtool/gsdtool/dp"
	"github.com/gsdtool/gsdtool/dp/master"
	"github.com/gsdtool/gsdtool/internal/report"
	"github.com/gsdtool/gsdtool/internal/text/typed"
	"github.com/gsdtool/gsdtool/internal/text/words"
	"github.com/gsdtool/gsdtool/sim"
)

// Sample is a station's values at one time. Unless it is valid it has none.
type Sample struct {
	Time      float64          `json:"time"` // in seconds since the first sample
	Name      string           `json:"name,omitempty"`
	Address   byte             `json:"address"`
	Valid     bool             `json:"valid"`
	Error     string           `json:"error,omitempty"`
	Inputs    typed.Bytes      `json:"inputs,omitempty"`
	Position  *int64           `json:"position,omitempty"`
	Speed     *int64           `json:"speed,omitempty"`
	Values    map[string]int64 `json:"values,omitempty"` // all of an encoder's inputs, by key
	Flags     []string         `json:"flags"`
	Diagnosis []string         `json:"diagnosis"`

	line string // all but the time
}

func diagnosisOf(station sim.Station, slave *master.Slave) report.Diag {
	raw, _ := slave.Diag().AppendBinary(nil) // It has come in one telegram.
	return report.NewDiag(station.Config.Device, station.Config.Modules(), raw)
}

func newSample(station sim.Station, slave *master.Slave, at time.Duration) Sample {
	diag := diagnosisOf(station, slave)
	s := Sample{
		Time: float64(at.Milliseconds()) / 1000, Name: station.Name, Address: station.Address,
		Flags: diag.Flags, Diagnosis: report.Some(diag.Messages()),
	}
	var in []byte
	if in, s.Valid = slave.Inputs(); s.Valid {
		data := report.NewData(station.Config, report.Inputs, in)
		s.Inputs, s.line = bytes.Clone(in), cmp.Or(data.Line(), "in data exchange, without inputs")
		s.takeValues(data.Fields)
	} else {
		s.Error = cmp.Or(slave.Err(), fmt.Errorf("slave %d is %v", s.Address, slave.State())).Error()
		s.line = "no data: " + s.Error
	}
	// A file's texts also name what is in order, so they show only with a fault.
	if flags := slave.Diag().Flags; flags&(dp.DiagExt|dp.DiagStatic) != 0 {
		s.line += "; " + cmp.Or(strings.Join(s.Diagnosis, "; "), flags.String())
	}
	if s.Name != "" {
		s.line = s.Name + ": " + s.line
	}
	return s
}

func (s *Sample) takeValues(fields []report.Field) {
	s.Values = map[string]int64{}
	for _, f := range fields {
		switch s.Values[f.Key] = f.Value; f.Key {
		case "position":
			s.Position = &f.Value
		case "speed":
			s.Speed = &f.Value
		}
	}
}

// Printer writes samples for a person or a script.
type Printer struct {
	To   io.Writer
	JSON bool
	All  bool // in text, print valid samples that are like the last one too

	// Width and Height, if they are not 0, are those of a terminal on which the
	// samples replace the last ones.
	Width, Height int

	last []string
}

// Show writes one sample of each station.
func (p *Printer) Show(samples []Sample) error {
	var b bytes.Buffer
	live := !p.JSON && !p.All && p.Width > 1 && len(samples) < p.Height
	if p.last == nil {
		p.last = make([]string, len(samples))
	} else if live {
		fmt.Fprintf(&b, "\x1b[%dA", len(samples))
	}
	for i, s := range samples {
		text := words.Safe(fmt.Sprintf("%8.3f  %s", s.Time, s.line))
		switch news := s.line != p.last[i] || s.Valid && (p.All || p.JSON); {
		case live:
			fmt.Fprintf(&b, "\r\x1b[K%s\n", words.Clip(text, p.Width-1))
		case news && p.JSON:
			if err := report.WriteJSONLine(&b, s); err != nil {
				return err
			}
		case news:
			fmt.Fprintln(&b, text)
		}
		p.last[i] = s.line
	}
	_, err := b.WriteTo(p.To)
	return err
}
