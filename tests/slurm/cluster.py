"""Real slurmctld and slurmd, as two one-core nodes on loopback.

It lives in network and process namespaces of its own, so it meets no other cluster, needs no free
ports, and ends with the tests however they end.
"""
import getpass
import os
import shutil
import signal
import socket
import subprocess
import sys
import unittest
from pathlib import Path

from harness import wait_for

NODES = ("n1", "n2")
SKIPPED = 77
PROGRAMS = ("unshare", "ip", "munged", "slurmctld", "slurmd", "srun")

CONFIGURATION = """
ClusterName=test
SlurmctldHost={host}(127.0.0.1)
SlurmUser={user}
SlurmdUser={user}
AuthInfo=socket={folder}/munge.socket
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
StateSaveLocation={folder}/state
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdSpoolDir={folder}/spool-%n
SlurmdPidFile={folder}/slurmd-%n.pid
SlurmdParameters=config_overrides
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SchedulerParameters=sched_interval=1,batch_sched_delay=0,sched_min_interval=0
KillWait=1
ReturnToService=2
TaskProlog={folder}/task-prolog
SrunProlog={folder}/srun-prolog
NodeName=n1 NodeHostname={host} NodeAddr=127.0.0.1 Port=17001 CPUs=1 RealMemory=20000
NodeName=n2 NodeHostname={host} NodeAddr=127.0.0.1 Port=17002 CPUs=1 RealMemory=20000
PartitionName=main Nodes=n1,n2 Default=YES
PartitionName=other Nodes=n1,n2
"""

# As many sites have them. Slurm passes a task prolog's "print" lines to the task's output.
PROLOGS = {"task-prolog": "#!/bin/sh\necho print Loading modules on $SLURMD_NODENAME\n",
           "srun-prolog": "#!/bin/sh\necho Welcome to the cluster\n"}

# Nothing here uses control groups, but slurmd loads a plugin for them, and the one for version 2
# needs root and systemd. Only recent versions of Slurm know "disabled".
CGROUP_PLUGINS = ("disabled", "cgroup/v1")


def isolate():
    """Runs this script again inside the namespaces, or exits with the reason why it cannot."""
    if os.getpid() == 1:
        return
    os.environ["PATH"] += ":/usr/sbin:/sbin"
    unshare = ["unshare", "--net", "--pid", "--mount-proc", "--kill-child"]
    if os.geteuid() != 0:
        unshare += ["--map-current-user", "--keep-caps"]
    missing = [name for name in PROGRAMS if not shutil.which(name)]
    if missing:
        print("Skipped: the Slurm tests need", ", ".join(missing))
    elif subprocess.run([*unshare, "ip", "link", "set", "lo", "up"]).returncode:
        print("Skipped: the Slurm tests need namespaces, which this user may not create")
    else:
        os.execvp("unshare", [*unshare, sys.executable, *sys.argv])
    sys.exit(SKIPPED)


def command(*words):
    return subprocess.run(words, check=True, stdout=subprocess.PIPE, text=True, timeout=60).stdout


def queue(field="%T"):
    """One field of each pending or running allocation."""
    return command("squeue", "--noheader", "--states=PENDING,RUNNING", "--format", field).split()


def node_states():
    return set(command("sinfo", "--noheader", "--Node", "--format", "%t").split())


def set_partition(name, state):
    command("scontrol", "update", f"PartitionName={name}", f"State={state}")


def tasks_on(node):
    """The ids of the processes that a node runs for its allocations, each with its slurmstepd's."""
    for folder in Path("/proc").glob("[0-9]*"):
        try:
            if f"SLURMD_NODENAME={node}".encode() in (folder / "environ").read_bytes().split(b"\0"):
                yield int(folder.name), int((folder / "stat").read_text().split()[3])
        except OSError:
            pass


class Cluster:
    def __init__(self, folder):
        self.folder, self.daemons = folder, {}
        command("ip", "link", "set", "lo", "up")
        # With 127.0.0.1 alone, getaddrinfo takes IPv4 as not configured.
        command("ip", "address", "add", "127.0.0.2/8", "dev", "lo")
        for name in [name for name in os.environ if name.startswith(("SLURM", "SBATCH", "SQUEUE"))]:
            del os.environ[name]
        os.environ["SLURM_CONF"] = str(folder / "slurm.conf")
        (folder / "slurm.conf").write_text(CONFIGURATION.format(
            host=socket.gethostname().split(".")[0], user=getpass.getuser(), folder=folder))
        (folder / "munge.key").write_bytes(os.urandom(128))
        (folder / "munge.key").chmod(0o600)
        for name, script in PROLOGS.items():
            (folder / name).write_text(script)
            (folder / name).chmod(0o755)
        self.start("munged", "munged", "--foreground", "--force", f"--socket={folder}/munge.socket",
                   *(f"--{kind}-file={folder}/munge.{kind}" for kind in ("key", "pid", "seed")))
        wait_for((folder / "munge.socket").exists, "munged")
        self.start("slurmctld", "slurmctld", "-D")
        for plugin in CGROUP_PLUGINS:
            (folder / "cgroup.conf").write_text(f"CgroupPlugin={plugin}\n")
            if self.start_nodes():
                return
        self.stop()
        log = (folder / "n1.log").read_text()
        raise unittest.SkipTest(f"slurmd cannot start here: {log[-500:]}")

    def start(self, name, *words):
        with open(self.folder / f"{name}.log", "a") as log:
            self.daemons[name] = subprocess.Popen(words, stdout=log, stderr=log)

    def start_nodes(self):
        """Starts those that are not running, and waits until all are idle. False if they exit."""
        for node in NODES:
            if node not in self.daemons or self.daemons[node].poll() is not None:
                self.start(node, "slurmd", "-D", "-N", node)

        def have_exited():
            return all(self.daemons[node].poll() is not None for node in NODES)
        wait_for(lambda: have_exited() or node_states() == {"idle"}, "idle nodes")
        return not have_exited()

    def kill_node(self, node):
        """As a power cut: nothing on the node says goodbye."""
        daemon = self.daemons.pop(node)
        daemon.kill()
        daemon.wait()
        for task, stepd in list(tasks_on(node)):
            for process in (stepd, task):
                try:
                    os.kill(process, signal.SIGKILL)
                except ProcessLookupError:
                    pass
        # What the controller does by itself after SlurmdTimeout.
        command("scontrol", "update", f"NodeName={node}", "State=DOWN", "Reason=lost")

    def stop(self):
        for daemon in reversed(self.daemons.values()):
            daemon.kill()
            daemon.wait()
