package slave

import (
	"errors"
	"fmt"

	"github.com/gsdtool/gsdtool/dp"
	"github.com/gsdtool/gsdtool/dp/fdl"
)

func (s *Slave) exchange(out []byte) answer {
	n := &s.session
	switch {
	case len(out) == len(n.out):
		s.takeOutputs(out)
	case len(out) == 0 && s.config.FailSafe:
		s.makeSafe()
	default:
		a := s.flagged(s.inputs()) // real slaves are reported to answer this one request
		s.refuse("Data_Exchange", dp.DiagCfgFault,
			fmt.Errorf("it has %d bytes of outputs, but the configuration has %d", len(out), len(n.out)))
		return a
	}
	in := s.inputs()
	if status := s.app.Status(); status != n.reported || status.Static || status.NotReady {
		return s.flagged(in)
	}
	return withData(in)
}

// flagged returns inputs with the sign of a new diagnosis. SC cannot carry
// that, so a slave without inputs sends a dummy byte.
func (s *Slave) flagged(in []byte) answer {
	if len(in) == 0 {
		s.scratch = append(s.scratch[:0], 0)
		in = s.scratch
	}
	return answer{fdl.DH, in}
}

func (s *Slave) inputs() []byte {
	if n := &s.session; !n.freezing && len(n.in) > 0 {
		s.app.ReadInputs(n.in)
	}
	return s.session.in
}

func (s *Slave) takeOutputs(out []byte) {
	switch n := &s.session; {
	case n.cleared || len(out) == 0:
	case n.synced:
		n.holding = true
		copy(n.held, out)
	default:
		n.live = true
		copy(n.out, out)
		s.app.SetOutputs(n.out)
	}
}

func (s *Slave) makeSafe() {
	n := &s.session
	clear(n.out)
	n.holding = false
	if n.live {
		n.live = false
		s.app.SafeOutputs()
	}
}

func (s *Slave) globalControl(master byte, data []byte) {
	n := &s.session
	if s.state != DataExchange || master != n.master || len(data) != 2 {
		return
	}
	command, groups := dp.Control(data[0]), data[1]
	if groups != 0 && groups&n.groups == 0 {
		return
	}
	sync := command&(dp.Sync|dp.Unsync) == dp.Sync
	freeze := command&(dp.Freeze|dp.Unfreeze) == dp.Freeze
	var err error
	switch {
	case command&dp.ControlReserved != 0:
		err = fmt.Errorf("octet 1: the reserved bits %02X are set", byte(command&dp.ControlReserved))
	case sync && n.asked&dp.SyncReq == 0:
		err = errors.New("it commands Sync, but Set_Prm had no Sync_Req")
	case freeze && n.asked&dp.FreezeReq == 0:
		err = errors.New("it commands Freeze, but Set_Prm had no Freeze_Req")
	}
	if err != nil {
		s.refuse("Global_Control", dp.DiagNotSupported, err)
		return
	}

	if n.cleared = command&dp.ClearData != 0; n.cleared {
		s.makeSafe()
	}
	if command&(dp.Sync|dp.Unsync) != 0 {
		if n.holding {
			n.synced, n.holding = false, false
			s.takeOutputs(n.held)
		}
		n.synced = sync
	}
	if command&(dp.Freeze|dp.Unfreeze) != 0 {
		n.freezing = false
		if freeze {
			s.inputs()
			n.freezing = true
		}
	}
}

// diagnosis returns the data of a Slave_Diag reply to master.
func (s *Slave) diagnosis(master byte) []byte {
	n, status := &s.session, s.app.Status()
	s.ext = s.app.AppendDiag(s.ext[:0])
	room := s.config.MaxDiagLen - dp.DiagHeaderLen

	d := dp.Diag{Flags: dp.DiagAlwaysOne | s.faults, Master: n.master, Ident: s.config.Ident}
	set := func(flag dp.DiagFlags, on bool) {
		if on {
			d.Flags |= flag
		}
	}
	set(dp.DiagNotReady, s.state != DataExchange || status.NotReady)
	set(dp.DiagExt, status.Fault)
	set(dp.DiagPrmReq, s.state == WaitPrm)
	set(dp.DiagStatic, status.Static)
	set(dp.DiagWatchdogOn, n.watchdog > 0)
	set(dp.DiagFreezeMode, n.freezing)
	set(dp.DiagSyncMode, n.synced)
	set(dp.DiagOverflow, status.Overflow || len(s.ext) > room)
	d.Ext = s.ext[:min(len(s.ext), room)]
	s.scratch, _ = d.AppendBinary(s.scratch[:0]) // cut to a length that fits

	if master == n.master {
		n.reported = status
		if s.config.DiagRead != nil {
			s.config.DiagRead()
		}
	}
	return s.scratch
}
