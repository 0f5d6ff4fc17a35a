"""What the routes answer with. Large members are stored JSON, and are never parsed here."""

import json
from functools import partial
from typing import Literal

from fastapi import Response

from truthlot.service.http.answers import AuctionSummary, Receipt
from truthlot.service.http.service import Service
from truthlot.service.problems import RefusalError
from truthlot.service.raw_json import json_object
from truthlot.service.store import documents
from truthlot.service.store.auctions import SealedAuction
from truthlot.service.store.bidders import Revision
from truthlot.service.store.jobs import Job
from truthlot.service.tasks.solving import put_in_words, tabulate

Form = Literal["json", "csv", "xlsx", "explanation"]

MEDIA_TYPES = {
    "csv": "text/csv",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


def json_response(content: bytes, status: int = 200, location: str | None = None) -> Response:
    headers = {"Location": location} if location else None
    return Response(content, status, headers, media_type="application/json")


def job_json(job: Job, result: bytes | None) -> bytes:
    state = {"id": job.id, "status": job.status, "reading": job.reading}
    return json_object(
        json.dumps(state, separators=(",", ":")).encode(),
        progress=(job.progress or "null").encode(),
        error=(job.error or "null").encode(),
        result=result or b"null",
    )


def auction_json(auction: SealedAuction, items: bytes, *, for_seller: bool) -> bytes:
    summary = AuctionSummary.of(auction, for_seller=for_seller)
    return json_object(summary.model_dump_json().encode(), items=items)


def receipt_json(bidder_id: str, revision: Revision) -> bytes:
    if revision.hidden:
        nothing = {
            name: None for name, field in Receipt.model_fields.items() if field.is_required()
        }
        return json.dumps(nothing | {"id": bidder_id, "revision": revision.number}).encode()
    entry, salt, digest = revision.bids
    return json_object(
        entry,
        revision=b"%d" % revision.number,
        digest=json.dumps(digest).encode(),
        salt=json.dumps(salt).encode(),
    )


async def download(service: Service, job: Job, form: Form) -> Response:
    """A clearing's result: whole, as a table, or in words."""
    if job.status != "done":
        raise RefusalError(409, f"there is no result: the clearing's status is {job.status}")
    result = await service.read(documents.whole, job.id, "result")
    if form == "json":
        return json_response(result)
    if form == "explanation":
        return json_response(await service.in_child(partial(put_in_words, result), len(result)))
    table = await service.in_child(partial(tabulate, result, form, job.reading), len(result))
    headers = {"Content-Disposition": f'attachment; filename="result.{form}"'}
    return Response(table, headers=headers, media_type=MEDIA_TYPES[form])
