// Package dp holds the data that PROFIBUS DP telegrams carry: the standard
// octets of Set_Prm, the identifiers of Chk_Cfg, the diagnosis, and the baud
// rates. It does no I/O.
//
// Below it, package fdl frames that data, packages slave and master are the
// two ends of the protocol, and package port connects them to a line.
//
// Octet numbers in messages count from 1, as device manuals do.
package dp

// Limits of the protocol, in bytes.
const (
	MaxDataLen    = 244                       // any telegram's data, so also inputs, outputs and Chk_Cfg
	PrmHeaderLen  = 7                         // the standard octets of Set_Prm
	MaxUserPrmLen = MaxDataLen - PrmHeaderLen // User_Prm_Data
)
