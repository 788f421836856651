package model

import (
	"errors"
	"fmt"
	"strconv"

	"github.com/gsdtool/gsdtool/internal/text/words"
	"github.com/gsdtool/gsdtool/profile"
)

// Offsets in User_Prm_Data of the encoder profile's two scaling values, which
// are octets 10 to 13 and 14 to 17 of Set_Prm (profile 4.2.1).
const (
	cprOffset  = 2
	cmrOffset  = 6
	scalingLen = 4
)

const encoderFamily = 7

// IsEncoder reports whether the file declares an encoder, or has been described
// as one. It need not follow the encoder profile for that.
func (d *Device) IsEncoder() bool {
	return d.Encoder != nil || d.Settings.Number("Slave_Family", 0) == encoderFamily || d.encoderClass() > 0
}

// encoderClass returns DP_Encoder_class, which files write in several ways.
func (d *Device) encoderClass() int {
	s, _ := d.Settings.Get("DP_Encoder_class")
	if class, err := strconv.ParseFloat(s.Text, 32); err == nil {
		return int(class)
	}
	return int(s.Number)
}

// ProfileLayout returns nil if a configuration has the layout of the encoder
// profile, and otherwise the reason why its octets may mean something else.
// It goes by position, since every vendor names the parameters differently.
func (d *Device) ProfileLayout(modules ...*Module) error {
	var cfg []byte
	for _, m := range modules {
		cfg = append(cfg, m.Cfg...)
	}
	switch {
	case !d.IsEncoder():
		return errors.New("the file declares no encoder (Slave_Family 7 or DP_Encoder_class)")
	case d.encoderClass() > 2:
		return fmt.Errorf("the file declares encoder class %d, which is a later profile with another layout", d.encoderClass())
	case d.Supports.DPV1 && d.Prm.Len >= statusLen && !d.described():
		return errors.New("its parameters start with the DP-V1 status bytes, where the profile has its own")
	case d.Encoder == nil:
		return errors.New("none of the file's modules has the encoder profile's layout")
	case !profile.IsPositionConfig(*d.Encoder, cfg):
		return fmt.Errorf("the identifiers % X are not those of a position module (D0, D1, F0, F1 or a dialect's own)", cfg)
	}

	parts := []Part{d.Prm}
	for _, m := range modules {
		parts = append(parts, m.Prm)
	}
	covered, length, err := scalingOctets(parts)
	switch {
	case err != nil:
		return err
	case length < cprOffset && !d.described():
		return errors.New("its parameters end before octet 9, the profile's operating parameters")
	case length <= cprOffset, covered == [2]int{} && d.described():
		return nil
	case covered == [2]int{}:
		return errors.New("it has no parameters in octets 10 to 17, so only --as can tell what those mean")
	case min(covered[0], covered[1]) == 0 && !d.described():
		return errors.New("its parameters in octets 10 to 17 do not end on both octet 13 and octet 17")
	}
	return nil
}

// described reports whether somebody has said which encoder the file describes.
func (d *Device) described() bool { return d.Encoder != nil && d.Encoder.Name != "" }

// scalingOctets returns which octets of each scaling value the parameters in
// parts cover, as bits with the last octet lowest, and the parts' length.
func scalingOctets(parts []Part) (covered [2]int, length int, err error) {
	for _, p := range parts {
		for _, e := range p.Entries {
			first, last := length+e.Offset-cprOffset, length+e.Offset+e.Len()-1-cprOffset
			switch {
			case e.Parameter == nil || last < 0 || first >= 2*scalingLen || last < first:
			case e.Parameter.Type.BitField:
				return covered, 0, fmt.Errorf("%s is a bit field in octet %d, where the profile has a number", words.Quote(e.Parameter.Name), first+10)
			case first < 0 || first/scalingLen != last/scalingLen:
				return covered, 0, fmt.Errorf("%s lies in octets %d to %d, across the profile's values in 10 to 13 and 14 to 17",
					words.Quote(e.Parameter.Name), first+10, last+10)
			default:
				covered[first/scalingLen] |= (1<<e.Len() - 1) << (scalingLen - 1 - last%scalingLen)
			}
		}
		length += p.Len
	}
	for i, octets := range covered {
		if octets != 0 && octets != 0b0011 && octets != 0b1111 {
			return covered, 0, fmt.Errorf("its parameters in octets %d to %d do not make up one number", 10+i*scalingLen, 13+i*scalingLen)
		}
	}
	return covered, length, nil
}
