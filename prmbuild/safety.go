package prmbuild

import (
	"strings"

	"github.com/gsdtool/gsdtool/model"
)

const (
	safetyHeaderLen  = 4 // length, type, slot and a reserved octet
	safetyPolynomial = 0x4EAB
)

// SafetyCRC returns the F_Par_CRC of a PROFIsafe parameter block. The block
// runs from its header up to, and without, the checksum; fields are those of
// its module, and tell whether it holds an F_iPar_CRC, which is fed in first.
func SafetyCRC(block []byte, fields []model.Field) uint16 {
	start := min(safetyHeaderLen, len(block))
	from, to := len(block), len(block)
	for _, f := range fields {
		if f.Area == model.SafetyArea && strings.EqualFold(f.Name, "F_iPar_CRC") && f.Offset >= start && f.Offset+f.Type.Len() <= len(block) {
			from, to = f.Offset, f.Offset+f.Type.Len()
		}
	}
	var crc uint16
	for _, data := range [][]byte{block[from:to], block[start:from], block[to:]} {
		for _, b := range data {
			crc ^= uint16(b) << 8
			for range 8 {
				crc = crc<<1 ^ crc>>15*safetyPolynomial
			}
		}
	}
	return max(crc, 1) // PROFIsafe keeps 0 for "none"
}
