// Package sim turns any GSD file into a working DP slave, and checks a
// configuration against it.
//
// A [Device] judges Set_Prm and Chk_Cfg by its file. An encoder also gets the
// core of package profile, with a shaft, faults and a memory.
//
// A [Bus] is a line in memory with a virtual clock. Put devices on it with
// [Bus.Add] and drive them with [Bus.NewMaster]; nothing waits in real time. To
// put devices on a port, give each [Device.Slave] to a slave.Server.
//
// [Verify] starts stations through real frames, measures what they do, and
// compares that with what was asked.
package sim
