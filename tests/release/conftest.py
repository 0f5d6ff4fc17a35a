from tests.app.service.conftest import database_url as database_url, postgres as postgres
