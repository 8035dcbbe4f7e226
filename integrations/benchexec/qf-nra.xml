<?xml version="1.0"?>
<!DOCTYPE benchmark PUBLIC "+//IDN sosy-lab.org//DTD BenchExec benchmark 2.3//EN" "https://www.sosy-lab.org/benchexec/benchmark-2.3.dtd">
<benchmark tool="integrations.benchexec.vsmt" timelimit="1200 s" memlimit="8 GB" cpuCores="1">
  <rundefinition name="auto"/>
  <rundefinition name="vs">
    <option name="--engine">vs</option>
  </rundefinition>

  <tasks name="examples">
    <include>../../smtlib-benchmarks/*/*.smt2</include>
  </tasks>

  <!-- Where scripts/fetch_library.py puts it. BenchExec has no pattern for any depth. -->
  <tasks name="library">
    <include>../../smtlib-library/non-incremental/QF_NRA/*/*.smt2</include>
    <include>../../smtlib-library/non-incremental/QF_NRA/*/*/*.smt2</include>
    <include>../../smtlib-library/non-incremental/QF_NRA/*/*/*/*.smt2</include>
    <include>../../smtlib-library/non-incremental/QF_NRA/*/*/*/*/*.smt2</include>
    <include>../../smtlib-library/non-incremental/QF_NRA/*/*/*/*/*/*.smt2</include>
    <include>../../smtlib-library/non-incremental/QF_NRA/*/*/*/*/*/*/*.smt2</include>
    <include>../../smtlib-library/non-incremental/QF_NRA/*/*/*/*/*/*/*/*.smt2</include>
  </tasks>
</benchmark>
