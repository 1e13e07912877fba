"""The input and parameter functions of `rules/report.smk`."""

from typing import Any

from hypnoflow.study.plan import Plan, Wildcards


class ReportWiring:
    def __init__(self, plan: Plan) -> None:
        self._plan = plan

    def claims(self, wildcards: Wildcards) -> dict[str, Any]:
        return {
            name: claim.model_dump(mode="json")
            for name, claim in self._plan.dataset(wildcards).claims.items()
        }

    def claim_tables(self, wildcards: Wildcards) -> list[str]:
        claims = self._plan.dataset(wildcards).claims.values()
        names = {(claim.analysis, test.table) for claim in claims for test in claim.tests}
        return [f"{wildcards.dataset}/{analysis}/tables/{table}.tsv" for analysis, table in sorted(names)]

    def sheet_exclusions(self, wildcards: Wildcards) -> list[dict[str, str]]:
        dataset = self._plan.dataset(wildcards)
        return [
            row.identity | {"analysis": analysis, "reason": f"excluded in the sheet: {row.exclude}"}
            for row in dataset.rows
            for analysis in dataset.blocks
            if row.exclude
        ]

    def shown_files(self) -> list[str]:
        return [
            f"{name}/{file}"
            for name, dataset in self._plan.study.datasets.items()
            for file in [
                "claims.tsv",
                "exclusions.tsv",
                "notes.tsv",
                *(f"{one}/figures" for one in dataset.blocks),
            ]
        ]

    def datasets(self, wildcards: Wildcards) -> list[dict[str, Any]]:
        """What the page says of each dataset beyond its results."""
        return [
            {
                "name": name,
                "simulation": dataset.simulation and dataset.simulation.model_dump(),
                "citation": dataset.citation,
                "n_recordings": len(dataset.rows),
                "n_subjects": len({row.subject for row in dataset.rows}),
                "changed": {analysis: block.changed for analysis, block in dataset.blocks.items()},
                "claim_figures": {
                    key: f"{claim.analysis}-{claim.figure}" for key, claim in dataset.claims.items()
                },
            }
            for name, dataset in self._plan.study.datasets.items()
        ]
