CREATE SCHEMA theme_scss;
SET search_path = theme_scss;
CREATE TABLE schema_version (version INTEGER NOT NULL);

  CREATE TABLE state (revision INTEGER NOT NULL);
  INSERT INTO state (revision) VALUES (0);

  CREATE TABLE settings (name TEXT PRIMARY KEY, value TEXT NOT NULL);

  CREATE TABLE pairs (
    css_path TEXT PRIMARY KEY,
    scss_path TEXT NOT NULL,
    context TEXT NOT NULL,
    version TEXT NOT NULL,
    base_version TEXT NOT NULL,
    position INTEGER NOT NULL
  );

  CREATE TABLE outputs (
    css_path TEXT PRIMARY KEY,
    revision INTEGER NOT NULL,
    generation INTEGER NOT NULL,
    build_id INTEGER,
    standing TEXT
  );

  CREATE TABLE builds (
    id INTEGER PRIMARY KEY,
    css_path TEXT NOT NULL REFERENCES outputs ON DELETE CASCADE,
    hash TEXT NOT NULL,
    revision INTEGER NOT NULL,
    details TEXT NOT NULL,
    UNIQUE (css_path, hash)
  );

  CREATE TABLE build_files (
    build_id INTEGER NOT NULL REFERENCES builds ON DELETE CASCADE,
    position INTEGER NOT NULL,
    path TEXT NOT NULL,
    hash TEXT NOT NULL,
    PRIMARY KEY (build_id, position)
  );
  CREATE INDEX build_files_by_hash ON build_files (hash);

  CREATE TABLE contents (hash TEXT PRIMARY KEY, bytes BYTEA NOT NULL);

  CREATE TABLE recipes (
    css_path TEXT NOT NULL,
    digest TEXT NOT NULL,
    build_id INTEGER NOT NULL REFERENCES builds ON DELETE CASCADE,
    revision INTEGER NOT NULL,
    details TEXT NOT NULL,
    PRIMARY KEY (css_path, digest)
  );
  CREATE INDEX recipes_by_build ON recipes (build_id);
  
DELETE FROM state;
INSERT INTO schema_version VALUES ('1');
INSERT INTO state VALUES ('9');
INSERT INTO settings VALUES ('outputStyle', '"expanded"');
INSERT INTO settings VALUES ('autoCompile', 'false');
INSERT INTO settings VALUES ('variables', '{"brand":"#336699"}');
INSERT INTO pairs VALUES ('css/admin.css', 'scss/admin.scss', 'admin', '1.0.1', '1.0.0', '1');
INSERT INTO pairs VALUES ('css/main.css', 'scss/main.scss', 'frontend', '2.3.3', '2.3.0', '0');
INSERT INTO outputs VALUES ('css/admin.css', '6', '2', '6', '{"inputs":{"source":"scss/admin.scss","settings":"c8a3ee2896096a67bbc8c8c240f19445","facts":[["file:scss/admin.scss","68a59a0769e34e32e2fcc82a73fa5a93"]]},"warnings":[],"held":false,"failure":null,"fault":null}');
INSERT INTO outputs VALUES ('css/main.css', '9', '4', '7', '{"inputs":{"source":"scss/main.scss","settings":"c8a3ee2896096a67bbc8c8c240f19445","facts":[["file:scss/main.scss","f1145d984886f549448af4c0ba7753a8"],["file:scss/mark.svg","00c12e1919449d7cc863af9e5e9061d3"]]},"warnings":[],"held":true,"failure":null,"fault":null}');
INSERT INTO builds VALUES ('2', 'css/admin.css', 'ab612468f265', '2', '{"names":{},"contentHash":"ab612468f2652f9ef0eb18bc0a593f77","durationMs":5,"version":"1.0.0","createdAt":"2026-12-21T17:41:39.120Z","bytes":24,"gzipBytes":44,"trigger":"check","hash":"ab612468f265","changes":[{"kind":"unbuilt","file":null}]}');
INSERT INTO builds VALUES ('3', 'css/main.css', '8cf9b49554c4', '3', '{"names":{},"contentHash":"8cf9b49554c495221533bfe594b61e93","durationMs":0,"version":"2.3.0","createdAt":"2026-12-21T17:41:39.136Z","bytes":49,"gzipBytes":66,"trigger":"found","hash":"8cf9b49554c4","changes":[]}');
INSERT INTO builds VALUES ('4', 'css/main.css', 'f2aa529d826b', '4', '{"names":{"scss/mark.svg":"assets/mark.9659b1bbaf00.svg"},"contentHash":"f2aa529d826b3134841dc0bf8d540ef3","durationMs":94,"version":"2.3.0","createdAt":"2026-12-21T17:41:39.109Z","bytes":68,"gzipBytes":88,"trigger":"check","hash":"f2aa529d826b","changes":[{"kind":"unbuilt","file":null}]}');
INSERT INTO builds VALUES ('6', 'css/admin.css', 'e3022e0265cb', '6', '{"names":{},"contentHash":"e3022e0265cb6946e87f95bc111151f1","durationMs":6,"version":"1.0.1","createdAt":"2026-12-21T17:41:39.330Z","bytes":46,"gzipBytes":66,"trigger":"check","hash":"e3022e0265cb","changes":[{"kind":"settings","file":null}]}');
INSERT INTO builds VALUES ('8', 'css/main.css', '3f8d96793fa7', '8', '{"names":{"scss/mark.svg":"assets/mark.00c12e191944.svg"},"contentHash":"3f8d96793fa7605a11d2be46120af289","durationMs":6,"version":"2.3.2","createdAt":"2026-12-21T17:41:39.468Z","bytes":87,"gzipBytes":102,"trigger":"check","hash":"3f8d96793fa7","changes":[{"kind":"changed","file":"scss/main.scss"},{"kind":"changed","file":"scss/mark.svg"}]}');
INSERT INTO builds VALUES ('7', 'css/main.css', '4af55e7c7318', '9', '{"names":{"scss/mark.svg":"assets/mark.9659b1bbaf00.svg"},"contentHash":"4af55e7c7318348a46c8502a4230772e","durationMs":13,"version":"2.3.3","createdAt":"2026-12-21T17:41:39.619Z","bytes":87,"gzipBytes":102,"trigger":"restore","hash":"4af55e7c7318","changes":[]}');
INSERT INTO build_files VALUES ('2', '0', 'css/admin.css', 'ab612468f2652f9ef0eb18bc0a593f77');
INSERT INTO build_files VALUES ('3', '0', 'css/main.css', '8cf9b49554c495221533bfe594b61e93');
INSERT INTO build_files VALUES ('4', '0', 'css/main.css', 'f2aa529d826b3134841dc0bf8d540ef3');
INSERT INTO build_files VALUES ('4', '1', 'assets/mark.9659b1bbaf00.svg', '9659b1bbaf00d422303155269a3eef97');
INSERT INTO build_files VALUES ('6', '0', 'css/admin.css', 'e3022e0265cb6946e87f95bc111151f1');
INSERT INTO build_files VALUES ('7', '0', 'css/main.css', '4af55e7c7318348a46c8502a4230772e');
INSERT INTO build_files VALUES ('7', '1', 'assets/mark.9659b1bbaf00.svg', '9659b1bbaf00d422303155269a3eef97');
INSERT INTO build_files VALUES ('8', '0', 'css/main.css', '3f8d96793fa7605a11d2be46120af289');
INSERT INTO build_files VALUES ('8', '1', 'assets/mark.00c12e191944.svg', '00c12e1919449d7cc863af9e5e9061d3');
INSERT INTO contents VALUES ('ab612468f2652f9ef0eb18bc0a593f77',  E'\\xefbbbf6e61767b636f6e74656e743a22436166c3a9227d0a');
INSERT INTO contents VALUES ('8cf9b49554c495221533bfe594b61e93',  E'\\x61207b20636f6c6f723a20626c61636b207d202f2a2053686970706564207769746820746865207468656d652e202a2f0a');
INSERT INTO contents VALUES ('f2aa529d826b3134841dc0bf8d540ef3',  E'\\x617b636f6c6f723a7265643b6d617267696e3a3170783b6d61736b3a75726c28222e2e2f6173736574732f6d61726b2e3936353962316262616630302e73766722297d0a');
INSERT INTO contents VALUES ('9659b1bbaf00d422303155269a3eef97',  E'\\x3c7376672069643d226669727374222f3e0a');
INSERT INTO contents VALUES ('e3022e0265cb6946e87f95bc111151f1',  E'\\x406368617273657420225554462d38223b0a6e6176207b0a2020636f6e74656e743a2022436166c3a9223b0a7d0a');
INSERT INTO contents VALUES ('4af55e7c7318348a46c8502a4230772e',  E'\\x61207b0a2020636f6c6f723a20233333363639393b0a20206d617267696e3a203170783b0a20206d61736b3a2075726c28222e2e2f6173736574732f6d61726b2e3936353962316262616630302e73766722293b0a7d0a');
INSERT INTO contents VALUES ('3f8d96793fa7605a11d2be46120af289',  E'\\x61207b0a2020636f6c6f723a20233333363639393b0a20206d617267696e3a203270783b0a20206d61736b3a2075726c28222e2e2f6173736574732f6d61726b2e3030633132653139313934342e73766722293b0a7d0a');
INSERT INTO contents VALUES ('00c12e1919449d7cc863af9e5e9061d3',  E'\\x3c7376672069643d227365636f6e64222f3e0a');
INSERT INTO recipes VALUES ('css/admin.css', 'adbd424b5f6a13dc3f411984de594c9b', '2', '2', '{"inputs":{"source":"scss/admin.scss","settings":"dce7f347faf42581317c18eedd23ceca","facts":[["file:scss/admin.scss","68a59a0769e34e32e2fcc82a73fa5a93"]]},"warnings":[]}');
INSERT INTO recipes VALUES ('css/main.css', 'b9d0cddf77bc007088f597dddecf9a00', '4', '4', '{"inputs":{"source":"scss/main.scss","settings":"dce7f347faf42581317c18eedd23ceca","facts":[["file:scss/main.scss","33dbd3ea30192fd1c9fc787d2a220c1d"],["file:scss/mark.svg","9659b1bbaf00d422303155269a3eef97"]]},"warnings":[]}');
INSERT INTO recipes VALUES ('css/admin.css', '3bf4cbcd69db5fcd1cf56b4bf6289a12', '6', '6', '{"inputs":{"source":"scss/admin.scss","settings":"c8a3ee2896096a67bbc8c8c240f19445","facts":[["file:scss/admin.scss","68a59a0769e34e32e2fcc82a73fa5a93"]]},"warnings":[]}');
INSERT INTO recipes VALUES ('css/main.css', '3227567ee28db0d49c706f7f8a8d68bb', '7', '7', '{"inputs":{"source":"scss/main.scss","settings":"c8a3ee2896096a67bbc8c8c240f19445","facts":[["file:scss/main.scss","33dbd3ea30192fd1c9fc787d2a220c1d"],["file:scss/mark.svg","9659b1bbaf00d422303155269a3eef97"]]},"warnings":[]}');
INSERT INTO recipes VALUES ('css/main.css', 'faea3f9224ddbd630c40c55a29c0c8ee', '8', '8', '{"inputs":{"source":"scss/main.scss","settings":"c8a3ee2896096a67bbc8c8c240f19445","facts":[["file:scss/main.scss","f1145d984886f549448af4c0ba7753a8"],["file:scss/mark.svg","00c12e1919449d7cc863af9e5e9061d3"]]},"warnings":[]}');
