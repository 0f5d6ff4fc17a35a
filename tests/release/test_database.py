"""The release's database gives the answers that the release gave."""

from tests.app.servers import Api, bearer
from tests.app.service.sales import KEY, PATIENT, faults, ok
from tests.app.service.test_upgrades import restore
from tests.release.recorded import FOLDER, assert_kept, records, without_stats


def test_tokens_receipts_and_results_are_intact(tmp_path, database_url):
    restore(FOLDER / "0001.sql", database_url)
    with Api(tmp_path, database_url=database_url, api_key=KEY, keep_hours=10**7) as api:
        for auction in records("sealed"):
            path = auction["path"]
            for route, token, released in auction["answers"]:
                assert_kept(
                    ok(api.client.get(path + route, headers=bearer(token))), released, route
                )

            # One of them is still open, and must come to the draw that the release would have made.
            ok(api.client.post(f"{path}/close", headers=PATIENT))
            result, export = (ok(api.client.get(f"{path}/{part}")) for part in ("result", "export"))
            assert_kept(result, without_stats(auction["result"]))
            assert faults(export, result, auction["commitment"]) == []
