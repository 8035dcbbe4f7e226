"""BenchExec's tool-info module for vsmt."""

from benchexec import result
from benchexec.tools.template import BaseTool2

# As in SMT-COMP, sat is reported as true and unsat as false.
_RESULTS = {
    "sat": result.RESULT_TRUE_PROP,
    "unsat": result.RESULT_FALSE_PROP,
    "unknown": result.RESULT_UNKNOWN,
    "timeout": result.RESULT_TIMEOUT,
}


class Tool(BaseTool2):  # type: ignore[misc]
    """vsmt, an SMT-LIB solver for nonlinear real arithmetic."""

    def name(self) -> str:
        return "vsmt"

    def executable(self, tool_locator: BaseTool2.ToolLocator) -> str:
        return str(tool_locator.find_executable("vsmt"))

    def version(self, executable: str) -> str:
        return str(self._version_from_tool(executable, line_prefix="vsmt"))

    def cmdline(
        self,
        executable: str,
        options: list[str],
        task: BaseTool2.Task,
        rlimits: BaseTool2.ResourceLimits,
    ) -> list[str]:
        return [executable, *options, task.single_input_file]

    def determine_result(self, run: BaseTool2.Run) -> str:
        """The first reply decides, unless it only acknowledges a command."""
        replies = (line.strip() for line in run.output)
        first = next((r for r in replies if r not in ("", "success", "unsupported")), "")
        return str(_RESULTS.get(first, result.RESULT_ERROR))
