-- A database as schema 0001 wrote it. Never edit it: every later release must open it whole.
-- The seller's key: the-sellers-key
-- open: 08fc95659dbf4cc55839d09ca65fef84 tok_41b1bff1d75296aed2865ba2c3ebcf81cee14e0133dc082a
-- done: 3c6b97cafc2469968cc319cda0bf6b69 tok_8b4de63c70d84676a729db2cc64f59f2fdbe185980985046
-- closed: 24517f1675948847c8c0422f007d3b4e tok_971cae4c9d1a93e5454088171f9484cb6721d74cd97ac30d
-- clearing: 08afd0cd10fe28b0d018743a2427db5e
BEGIN TRANSACTION;
CREATE TABLE alembic_version (
    version_num VARCHAR(32) NOT NULL,
    CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('0001');
CREATE TABLE auctions (
    number INTEGER NOT NULL,
    id TEXT NOT NULL,
    opened_at DOUBLE NOT NULL,
    closes_at DOUBLE,
    closed_at DOUBLE,
    seed TEXT NOT NULL,
    max_bidders INTEGER NOT NULL,
    share_bids INTEGER NOT NULL,
    share_bytes INTEGER NOT NULL,
    rules BLOB NOT NULL,
    guarantee BLOB NOT NULL,
    items BLOB NOT NULL,
    CONSTRAINT auctions_pk PRIMARY KEY (number),
    CONSTRAINT auctions_id_uq UNIQUE (id)
);
INSERT INTO "auctions" VALUES(1,'08fc95659dbf4cc55839d09ca65fef84',1.79782824444498729701e+09,32472144000.0,NULL,'457e93c796e7da6d2b9d24af11395fac752be8f24131356b334032c20f690852',1000,500,134217,CAST('{"mechanism":"by-size","decomposition":"corrective","epsilon":0.0,"solver":"highs","pricing":"all"}' AS BLOB),CAST('{"truthful":"always","alpha":2.0}' AS BLOB),CAST('[{"id":"A","supply":1,"reserve":0.0},{"id":"B","supply":1,"reserve":0.0}]' AS BLOB));
INSERT INTO "auctions" VALUES(2,'3c6b97cafc2469968cc319cda0bf6b69',1.79782824479400968548e+09,NULL,1.79782824503500604628e+09,'f0e13895b4a9fdcf9d46aa5533cf6d7267c01acd9234b4a471736b837a2c70cd',1000,500,134217,CAST('{"mechanism":"by-size","decomposition":"corrective","epsilon":0.0,"solver":"highs","pricing":"all"}' AS BLOB),CAST('{"truthful":"always","alpha":2.0}' AS BLOB),CAST('[{"id":"A","supply":1,"reserve":0.0},{"id":"B","supply":1,"reserve":0.0}]' AS BLOB));
INSERT INTO "auctions" VALUES(3,'24517f1675948847c8c0422f007d3b4e',1.79782824523399925231e+09,NULL,1.79782824651099896432e+09,'c33d0ef2a6e5c2aef2ace16c37705a7d6b189aa507f472a0712d0d3c993672f4',1000,500,134217,CAST('{"mechanism":"by-size","decomposition":"corrective","epsilon":0.0,"solver":"highs","pricing":"all"}' AS BLOB),CAST('{"truthful":"always","alpha":2.0}' AS BLOB),CAST('[{"id":"A","supply":1,"reserve":0.0},{"id":"B","supply":1,"reserve":0.0}]' AS BLOB));
CREATE TABLE bidders (
    number INTEGER NOT NULL,
    auction_id TEXT NOT NULL,
    id TEXT NOT NULL,
    token_hash TEXT NOT NULL,
    revision INTEGER NOT NULL,
    hidden BOOLEAN NOT NULL,
    salt TEXT NOT NULL,
    digest TEXT NOT NULL,
    entry BLOB NOT NULL,
    CONSTRAINT bidders_pk PRIMARY KEY (number),
    CONSTRAINT bidders_auction_id_id_uq UNIQUE (auction_id, id),
    CONSTRAINT bidders_auction_id_fk FOREIGN KEY(auction_id) REFERENCES auctions (id) ON DELETE CASCADE,
    CONSTRAINT bidders_token_hash_uq UNIQUE (token_hash)
);
INSERT INTO "bidders" VALUES(1,'08fc95659dbf4cc55839d09ca65fef84','north','0c907c381f6209f40aa458eadf5cc0cfaacdf0c880b0830e5541c178bce799c2',1,0,'7cf46fa4735eef1d2b41374a823ae5ad','67770696f8778447020a3511f91cc5423fb3b9f8690ae6b5f54b01e3f137c3e2',CAST('{"bids":[{"items":{"A":1},"value":80.0}],"id":"north","language":"xor"}' AS BLOB));
INSERT INTO "bidders" VALUES(2,'3c6b97cafc2469968cc319cda0bf6b69','north','eadcb3b516ce8b840a56c367a25053fa1190c9e26c90cf64af0a772df8897636',1,0,'1c08860107a1f0dff78c3c34751d878a','9bced00d56f9bd6b3db153d4ccc7e8612adc85bbfe48bdba49feecc061e5bc44',CAST('{"bids":[{"items":{"A":1},"value":80.0}],"id":"north","language":"xor"}' AS BLOB));
INSERT INTO "bidders" VALUES(3,'3c6b97cafc2469968cc319cda0bf6b69','south','fb2000f917aad499f26ed8d6739ce80e3d1e96fce43084a544244dabb703eb8f',1,0,'d54eb91b92b57b9db3ad6e233e6080d2','e342c8d15afb9a8d28d6d25bf59501680915d74bc366e485679525f8eb024785',CAST('{"bids":[{"items":{"B":1},"value":60.0}],"id":"south","language":"xor"}' AS BLOB));
INSERT INTO "bidders" VALUES(4,'3c6b97cafc2469968cc319cda0bf6b69','whole','28fb4032df13e9463064d7142fe4cf7ebdb830e88a85279d30295f1ef10620cd',1,0,'a7813c46f23a3c9ebf1641791bea4f04','73d7cbe2a2c3e8c61530b8f921653d416e0c0414112fc39494bf58df95a842bc',CAST('{"bids":[{"items":{"A":1,"B":1},"value":100.0}],"id":"whole","language":"xor"}' AS BLOB));
INSERT INTO "bidders" VALUES(5,'24517f1675948847c8c0422f007d3b4e','south','af0ca183daeb4d3e078b58a0ba576f882631c004c8e540745b34313bb97bfaa4',1,0,'cc4faadfb8810b9dbb47ee12a1f93c67','57219cdf25dac0803fca45398595b4f1204d698d43bc8dda2b0697557bee18ee',CAST('{"bids":[{"items":{"B":1},"value":60.0}],"id":"south","language":"xor"}' AS BLOB));
CREATE TABLE documents (
    job_id TEXT NOT NULL,
    name TEXT NOT NULL,
    content BLOB NOT NULL,
    CONSTRAINT documents_pk PRIMARY KEY (job_id, name),
    CONSTRAINT documents_job_id_fk FOREIGN KEY(job_id) REFERENCES jobs (id) ON DELETE CASCADE
);
INSERT INTO "documents" VALUES('3bb21c36655d4a3bbae9de59af0eaf9c','result',CAST('{"format":1,"rules":{"mechanism":"by-size","decomposition":"corrective","epsilon":0.0,"solver":"highs","pricing":"all"},"guarantee":{"truthful":"always","alpha":2.0},"welfare":{"expected":70.0,"upper_bound":140.0,"drawn":0.0},"bidders":[{"id":"north","expected_value":40.0,"expected_payment":20.0,"chances":[{"items":{"A":1},"value":80.0,"probability":0.5,"price":40.0}]},{"id":"south","expected_value":30.0,"expected_payment":10.0,"chances":[{"items":{"B":1},"value":60.0,"probability":0.5,"price":20.0}]},{"id":"whole","expected_value":0.0,"expected_payment":0.0,"chances":[]}],"lottery":{"tickets":1000000000000,"outcomes":[{"tickets":500000000000,"wins":{"north":0,"south":0}},{"tickets":500000000000,"wins":{}}]},"draw":{"seed":"f0e13895b4a9fdcf9d46aa5533cf6d7267c01acd9234b4a471736b837a2c70cd","ticket":915411668308,"outcome":1},"winners":[],"warnings":[],"stats":{"seconds":0.07264539600055286,"verifier_calls":1,"cached":false,"stages":{"optimum":0.042435383000338334,"lottery":0.017257993000384886,"prices":0.004692537000664743}}}' AS BLOB));
INSERT INTO "documents" VALUES('08afd0cd10fe28b0d018743a2427db5e','auction',CAST('{"items":[{"id":"A","supply":1,"reserve":0.0},{"id":"B","supply":1,"reserve":0.0}],"rules":{"mechanism":"auto","decomposition":"corrective","solver":"highs","pricing":"all"},"bidders":[{"id":"north","bids":[{"items":{"A":1},"value":80.0}],"language":"xor"},{"id":"south","bids":[{"items":{"B":1},"value":60.0}],"language":"xor"},{"id":"whole","bids":[{"items":{"A":1,"B":1},"value":100.0}],"language":"xor"}]}' AS BLOB));
INSERT INTO "documents" VALUES('08afd0cd10fe28b0d018743a2427db5e','result',CAST('{"format":1,"rules":{"mechanism":"by-size","decomposition":"corrective","epsilon":0.0,"solver":"highs","pricing":"all"},"guarantee":{"truthful":"always","alpha":2.0},"welfare":{"expected":70.0,"upper_bound":140.0,"drawn":140.0},"bidders":[{"id":"north","expected_value":40.0,"expected_payment":20.0,"chances":[{"items":{"A":1},"value":80.0,"probability":0.5,"price":40.0}]},{"id":"south","expected_value":30.0,"expected_payment":10.0,"chances":[{"items":{"B":1},"value":60.0,"probability":0.5,"price":20.0}]},{"id":"whole","expected_value":0.0,"expected_payment":0.0,"chances":[]}],"lottery":{"tickets":1000000000000,"outcomes":[{"tickets":500000000000,"wins":{"north":0,"south":0}},{"tickets":500000000000,"wins":{}}]},"draw":{"seed":"8146d9e006600a8223292e473aac7865cd8823a143a303931f22ed209cdda902","ticket":134523785005,"outcome":0},"winners":[{"bidder":"north","items":{"A":1},"value":80.0,"payment":40.0},{"bidder":"south","items":{"B":1},"value":60.0,"payment":20.0}],"warnings":[],"stats":{"seconds":0.029342615000132355,"verifier_calls":1,"cached":false,"stages":{"optimum":0.007354438999755075,"lottery":0.01378707999992912,"prices":0.0038983280001048115}}}' AS BLOB));
CREATE TABLE facts (
    name TEXT NOT NULL,
    value TEXT NOT NULL,
    CONSTRAINT facts_pk PRIMARY KEY (name)
);
INSERT INTO "facts" VALUES('deployment','909e909a6530b588a08232de984b1310');
CREATE TABLE idempotency_keys (
    key_hash TEXT NOT NULL,
    fingerprint TEXT NOT NULL,
    outcome TEXT NOT NULL,
    used_at DOUBLE NOT NULL,
    CONSTRAINT idempotency_keys_pk PRIMARY KEY (key_hash)
);
INSERT INTO "idempotency_keys" VALUES('e609b82331980ae9d0e3c19789badeca928cc80953d8c22d49a8bd15f8f8e1f5','a27d0ea16e9445c57426d68b7d05a9ebc0e8322487096eeb7540a6195aaf9a51','96b8820b9a183ec033788494a4b192aa',1.79782824467600584029e+09);
CREATE TABLE jobs (
    id TEXT NOT NULL,
    kind TEXT NOT NULL,
    auction_id TEXT,
    status TEXT NOT NULL,
    small BOOLEAN NOT NULL,
    queued_at DOUBLE NOT NULL,
    finished_at DOUBLE,
    attempts INTEGER NOT NULL,
    claim TEXT,
    lease_ends_at DOUBLE,
    options TEXT NOT NULL,
    progress TEXT,
    error TEXT,
    CONSTRAINT jobs_pk PRIMARY KEY (id),
    CONSTRAINT jobs_auction_id_uq UNIQUE (auction_id),
    CONSTRAINT jobs_auction_id_fk FOREIGN KEY(auction_id) REFERENCES auctions (id) ON DELETE CASCADE
);
INSERT INTO "jobs" VALUES('3bb21c36655d4a3bbae9de59af0eaf9c','clearing','3c6b97cafc2469968cc319cda0bf6b69','done',1,1.79782824509901714322e+09,1.79782824521601486203e+09,1,NULL,NULL,'{"seed":"f0e13895b4a9fdcf9d46aa5533cf6d7267c01acd9234b4a471736b837a2c70cd","bidder":null,"alpha":null,"time_limit":null,"warnings":[],"cache_key":null}',NULL,NULL);
INSERT INTO "jobs" VALUES('08afd0cd10fe28b0d018743a2427db5e','clearing',NULL,'done',1,1.79782824534101939202e+09,1.79782824539501214031e+09,1,NULL,NULL,'{"seed":"8146d9e006600a8223292e473aac7865cd8823a143a303931f22ed209cdda902","bidder":null,"alpha":null,"time_limit":null,"warnings":[],"cache_key":"3b3b7a16c115ed9ce7c7f1757cc6e121577b7a4a40b29d0b80db89fb839df01e"}',NULL,NULL);
INSERT INTO "jobs" VALUES('0e64849fa6a011364e195158586dc2b5','clearing','24517f1675948847c8c0422f007d3b4e','queued',1,1.79782824655099058154e+09,NULL,0,NULL,NULL,'{"seed":"c33d0ef2a6e5c2aef2ace16c37705a7d6b189aa507f472a0712d0d3c993672f4","bidder":null,"alpha":null,"time_limit":null,"warnings":[],"cache_key":null}',NULL,NULL);
CREATE TABLE parts (
    job_id TEXT NOT NULL,
    bidder_id TEXT NOT NULL,
    content BLOB NOT NULL,
    CONSTRAINT parts_pk PRIMARY KEY (job_id, bidder_id),
    CONSTRAINT parts_job_id_fk FOREIGN KEY(job_id) REFERENCES jobs (id) ON DELETE CASCADE
);
INSERT INTO "parts" VALUES('3bb21c36655d4a3bbae9de59af0eaf9c','north',CAST('{"format":1,"rules":{"mechanism":"by-size","decomposition":"corrective","epsilon":0.0,"solver":"highs","pricing":"all"},"guarantee":{"truthful":"always","alpha":2.0},"draw":{"seed":"f0e13895b4a9fdcf9d46aa5533cf6d7267c01acd9234b4a471736b837a2c70cd","ticket":915411668308,"outcome":1},"bidders":[{"id":"north","expected_value":40.0,"expected_payment":20.0,"chances":[{"items":{"A":1},"value":80.0,"probability":0.5,"price":40.0}]}],"winners":[]}' AS BLOB));
INSERT INTO "parts" VALUES('3bb21c36655d4a3bbae9de59af0eaf9c','south',CAST('{"format":1,"rules":{"mechanism":"by-size","decomposition":"corrective","epsilon":0.0,"solver":"highs","pricing":"all"},"guarantee":{"truthful":"always","alpha":2.0},"draw":{"seed":"f0e13895b4a9fdcf9d46aa5533cf6d7267c01acd9234b4a471736b837a2c70cd","ticket":915411668308,"outcome":1},"bidders":[{"id":"south","expected_value":30.0,"expected_payment":10.0,"chances":[{"items":{"B":1},"value":60.0,"probability":0.5,"price":20.0}]}],"winners":[]}' AS BLOB));
INSERT INTO "parts" VALUES('3bb21c36655d4a3bbae9de59af0eaf9c','whole',CAST('{"format":1,"rules":{"mechanism":"by-size","decomposition":"corrective","epsilon":0.0,"solver":"highs","pricing":"all"},"guarantee":{"truthful":"always","alpha":2.0},"draw":{"seed":"f0e13895b4a9fdcf9d46aa5533cf6d7267c01acd9234b4a471736b837a2c70cd","ticket":915411668308,"outcome":1},"bidders":[{"id":"whole","expected_value":0.0,"expected_payment":0.0,"chances":[]}],"winners":[]}' AS BLOB));
CREATE INDEX auctions_closed_at_closes_at_ix ON auctions (closed_at, closes_at);
CREATE INDEX jobs_status_finished_at_ix ON jobs (status, finished_at);
CREATE INDEX idempotency_keys_used_at_ix ON idempotency_keys (used_at);
COMMIT;
