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
  

  ALTER TABLE pairs ADD COLUMN media TEXT;
  ALTER TABLE pairs ADD COLUMN output_style TEXT;
  
DELETE FROM state;
INSERT INTO schema_version VALUES ('2');
INSERT INTO state VALUES ('9');
INSERT INTO settings VALUES ('variables', '{"gap":"7px"}');
INSERT INTO settings VALUES ('overrides', '{"scss/_tokens.scss|$brand||1":"#e91e63","scss/_tokens.scss|$sizes.large||1":"22px","scss/main.scss|$radius|kit|1":"9px","scss/main.scss|--ink|:root|1":"#003300","scss/_tokens.scss|$old||1":"5px"}');
INSERT INTO settings VALUES ('customScss', '{"css/main.css":".note { color: $brand }"}');
INSERT INTO pairs VALUES ('css/print.css', 'scss/print.scss', 'frontend', '1.0.1', '1.0.0', '1', 'print', 'expanded');
INSERT INTO pairs VALUES ('css/main.css', 'scss/main.scss', 'frontend', '4.0.2', '4.0.0', '0', NULL, NULL);
INSERT INTO outputs VALUES ('css/print.css', '8', '3', '6', '{"inputs":{"source":"scss/print.scss","settings":"94d336e50e5fccfb9e5d9db4573b5202","facts":[["file:scss/print.scss","1a8ea93626bc5782442c1c7881508f13"],["file:scss/_tokens.scss","aa814d912491be3bbb637e48e02d3ee2"],["load:scss/tokens","_tokens.scss"]]},"warnings":[{"code":"OVERRIDE_UNPLACED","message":"Your value for $old no longer applies, because scss/_tokens.scss does not set it any more.","file":"scss/_tokens.scss","line":null,"column":null,"frame":null,"params":{"name":"$old","path":"scss/_tokens.scss"},"advice":{"code":"REMOVE_OVERRIDE","message":"In the Design view, set the value that has taken its place, and remove this one.","params":{}}}],"held":false,"failure":null,"fault":null}');
INSERT INTO outputs VALUES ('css/main.css', '9', '3', '9', '{"inputs":{"source":"scss/main.scss","settings":"cc0352b47a3355f1bc332814ccf1ed04","facts":[["file:scss/main.scss","4e16f6ab5dd39d9dca4b077aa2090c0b"],["file:scss/_tokens.scss","aa814d912491be3bbb637e48e02d3ee2"],["load:scss/tokens","_tokens.scss"],["file:scss/_kit.scss","096084174ad6aef00bcccabb6ba42173"],["load:scss/kit","_kit.scss"]]},"warnings":[{"code":"OVERRIDE_UNPLACED","message":"Your value for $old no longer applies, because scss/_tokens.scss does not set it any more.","file":"scss/_tokens.scss","line":null,"column":null,"frame":null,"params":{"name":"$old","path":"scss/_tokens.scss"},"advice":{"code":"REMOVE_OVERRIDE","message":"In the Design view, set the value that has taken its place, and remove this one.","params":{}}}],"held":false,"failure":null,"fault":null}');
INSERT INTO builds VALUES ('2', 'css/main.css', '54343cbb1685', '2', '{"names":{},"contentHash":"54343cbb1685507d225de4def60df13f","durationMs":26,"design":{"variables":{},"overrides":{},"customScss":{}},"version":"4.0.0","createdAt":"2026-12-24T21:14:42.650Z","bytes":103,"gzipBytes":113,"trigger":"check","hash":"54343cbb1685","changes":[{"kind":"unbuilt","file":null}],"found":false}');
INSERT INTO builds VALUES ('3', 'css/print.css', '9ee1c2f01e59', '3', '{"names":{},"contentHash":"9ee1c2f01e59df36d405bdf09e5f33da","durationMs":24,"design":{"variables":{},"overrides":{},"customScss":{}},"version":"1.0.0","createdAt":"2026-12-24T21:14:42.661Z","bytes":25,"gzipBytes":45,"trigger":"check","hash":"9ee1c2f01e59","changes":[{"kind":"unbuilt","file":null}],"found":false}');
INSERT INTO builds VALUES ('5', 'css/main.css', '885af04c8984', '5', '{"names":{},"contentHash":"885af04c898456655dcf593a07e114a4","durationMs":7,"design":{"variables":{"gap":"7px"},"overrides":{"scss/_tokens.scss|$brand||1":"#e91e63","scss/_tokens.scss|$sizes.large||1":"22px","scss/main.scss|$radius|kit|1":"9px","scss/main.scss|--ink|:root|1":"#003300","scss/_tokens.scss|$old||1":"5px"},"customScss":{}},"version":"4.0.1","createdAt":"2026-12-24T21:14:42.773Z","bytes":103,"gzipBytes":114,"trigger":"check","hash":"885af04c8984","changes":[{"kind":"value","file":null,"name":"$gap","from":"1px","to":"7px"},{"kind":"value","file":null,"name":"$brand","from":"#123456","to":"#e91e63"},{"kind":"value","file":null,"name":"$sizes.large","from":"20px","to":"22px"},{"kind":"value","file":null,"name":"$radius","from":"4px","to":"9px"},{"kind":"value","file":null,"name":"--ink","from":"#222222","to":"#003300"},{"kind":"value","file":null,"name":"$old","from":"3px","to":"5px"}],"found":false}');
INSERT INTO builds VALUES ('6', 'css/print.css', '1021c748b62e', '8', '{"names":{},"contentHash":"1021c748b62e6d764536c27e7c8c0ecb","durationMs":7,"design":{"variables":{"gap":"7px"},"overrides":{"scss/_tokens.scss|$brand||1":"#e91e63","scss/_tokens.scss|$sizes.large||1":"22px","scss/main.scss|$radius|kit|1":"9px","scss/main.scss|--ink|:root|1":"#003300","scss/_tokens.scss|$old||1":"5px"},"customScss":{}},"version":"1.0.1","createdAt":"2026-12-24T21:14:42.777Z","bytes":25,"gzipBytes":45,"trigger":"check","hash":"1021c748b62e","changes":[{"kind":"value","file":null,"name":"$gap","from":"1px","to":"7px"},{"kind":"value","file":null,"name":"$brand","from":"#123456","to":"#e91e63"},{"kind":"value","file":null,"name":"$sizes.large","from":"20px","to":"22px"},{"kind":"value","file":null,"name":"$radius","to":"9px"},{"kind":"value","file":null,"name":"--ink","to":"#003300"},{"kind":"value","file":null,"name":"$old","from":"3px","to":"5px"}],"found":false}');
INSERT INTO builds VALUES ('9', 'css/main.css', 'd757d80c25a9', '9', '{"names":{},"contentHash":"d757d80c25a9ecb7a0976e8d801f9581","durationMs":7,"design":{"variables":{"gap":"7px"},"overrides":{"scss/_tokens.scss|$brand||1":"#e91e63","scss/_tokens.scss|$sizes.large||1":"22px","scss/main.scss|$radius|kit|1":"9px","scss/main.scss|--ink|:root|1":"#003300","scss/_tokens.scss|$old||1":"5px"},"customScss":{"css/main.css":".note { color: $brand }"}},"version":"4.0.2","createdAt":"2026-12-24T21:14:42.847Z","bytes":123,"gzipBytes":123,"trigger":"check","hash":"d757d80c25a9","changes":[{"kind":"custom","file":null}],"found":false}');
INSERT INTO build_files VALUES ('2', '0', 'css/main.css', '54343cbb1685507d225de4def60df13f');
INSERT INTO build_files VALUES ('3', '0', 'css/print.css', '9ee1c2f01e59df36d405bdf09e5f33da');
INSERT INTO build_files VALUES ('5', '0', 'css/main.css', '885af04c898456655dcf593a07e114a4');
INSERT INTO build_files VALUES ('6', '0', 'css/print.css', '1021c748b62e6d764536c27e7c8c0ecb');
INSERT INTO build_files VALUES ('9', '0', 'css/main.css', 'd757d80c25a9ecb7a0976e8d801f9581');
INSERT INTO contents VALUES ('54343cbb1685507d225de4def60df13f',  E'\\x627574746f6e7b626f726465722d7261646975733a3470787d3a726f6f747b2d2d696e6b3a2023323232323232207d617b636f6c6f723a233132333435363b6761703a3170783b666f6e742d73697a653a323070783b66696c6c3a766172282d2d696e6b297d0a');
INSERT INTO contents VALUES ('9ee1c2f01e59df36d405bdf09e5f33da',  E'\\x6831207b0a2020636f6c6f723a20233132333435363b0a7d0a');
INSERT INTO contents VALUES ('885af04c898456655dcf593a07e114a4',  E'\\x627574746f6e7b626f726465722d7261646975733a3970787d3a726f6f747b2d2d696e6b3a2023303033333030207d617b636f6c6f723a236539316536333b6761703a3770783b666f6e742d73697a653a323270783b66696c6c3a766172282d2d696e6b297d0a');
INSERT INTO contents VALUES ('1021c748b62e6d764536c27e7c8c0ecb',  E'\\x6831207b0a2020636f6c6f723a20236539316536333b0a7d0a');
INSERT INTO contents VALUES ('d757d80c25a9ecb7a0976e8d801f9581',  E'\\x627574746f6e7b626f726465722d7261646975733a3970787d3a726f6f747b2d2d696e6b3a2023303033333030207d617b636f6c6f723a236539316536333b6761703a3770783b666f6e742d73697a653a323270783b66696c6c3a766172282d2d696e6b297d2e6e6f74657b636f6c6f723a236539316536337d0a');
INSERT INTO recipes VALUES ('css/main.css', '5873d2323781d7e28e6102c37bfab56b', '2', '2', '{"inputs":{"source":"scss/main.scss","settings":"d495f66308147f3eea633a15ff00dbeb","facts":[["file:scss/main.scss","4e16f6ab5dd39d9dca4b077aa2090c0b"],["use:scss/tokens","_tokens.scss"],["file:scss/_tokens.scss","6f8410e8e9a9701be0d589e5ca51d107"],["use:scss/kit","_kit.scss"],["file:scss/_kit.scss","096084174ad6aef00bcccabb6ba42173"]]},"warnings":[]}');
INSERT INTO recipes VALUES ('css/print.css', '307685d119039aec2ba699c1b33702f5', '3', '3', '{"inputs":{"source":"scss/print.scss","settings":"139892c28348768e53bc129abf28aaab","facts":[["file:scss/print.scss","1a8ea93626bc5782442c1c7881508f13"],["use:scss/tokens","_tokens.scss"],["file:scss/_tokens.scss","6f8410e8e9a9701be0d589e5ca51d107"]]},"warnings":[]}');
INSERT INTO recipes VALUES ('css/main.css', '5b93388895a3d30d17ee04b607125db2', '5', '5', '{"inputs":{"source":"scss/main.scss","settings":"ba14679f11f8f87f50f087f3a89f2ef8","facts":[["file:scss/main.scss","4e16f6ab5dd39d9dca4b077aa2090c0b"],["file:scss/_tokens.scss","6f8410e8e9a9701be0d589e5ca51d107"],["load:scss/tokens","_tokens.scss"],["file:scss/_kit.scss","096084174ad6aef00bcccabb6ba42173"],["load:scss/kit","_kit.scss"]]},"warnings":[]}');
INSERT INTO recipes VALUES ('css/print.css', '45fa8d834d052e2bb80781d22581db49', '6', '6', '{"inputs":{"source":"scss/print.scss","settings":"94d336e50e5fccfb9e5d9db4573b5202","facts":[["file:scss/print.scss","1a8ea93626bc5782442c1c7881508f13"],["file:scss/_tokens.scss","6f8410e8e9a9701be0d589e5ca51d107"],["load:scss/tokens","_tokens.scss"]]},"warnings":[]}');
INSERT INTO recipes VALUES ('css/print.css', '9f2e4382f1ac48a55cfd2f8842490a47', '6', '8', '{"inputs":{"source":"scss/print.scss","settings":"94d336e50e5fccfb9e5d9db4573b5202","facts":[["file:scss/print.scss","1a8ea93626bc5782442c1c7881508f13"],["file:scss/_tokens.scss","aa814d912491be3bbb637e48e02d3ee2"],["load:scss/tokens","_tokens.scss"]]},"warnings":[{"code":"OVERRIDE_UNPLACED","message":"Your value for $old no longer applies, because scss/_tokens.scss does not set it any more.","file":"scss/_tokens.scss","line":null,"column":null,"frame":null,"params":{"name":"$old","path":"scss/_tokens.scss"},"advice":{"code":"REMOVE_OVERRIDE","message":"In the Design view, set the value that has taken its place, and remove this one.","params":{}}}]}');
INSERT INTO recipes VALUES ('css/main.css', 'b876bd960ed6bccf7d1ac30fefa01471', '9', '9', '{"inputs":{"source":"scss/main.scss","settings":"cc0352b47a3355f1bc332814ccf1ed04","facts":[["file:scss/main.scss","4e16f6ab5dd39d9dca4b077aa2090c0b"],["file:scss/_tokens.scss","aa814d912491be3bbb637e48e02d3ee2"],["load:scss/tokens","_tokens.scss"],["file:scss/_kit.scss","096084174ad6aef00bcccabb6ba42173"],["load:scss/kit","_kit.scss"]]},"warnings":[{"code":"OVERRIDE_UNPLACED","message":"Your value for $old no longer applies, because scss/_tokens.scss does not set it any more.","file":"scss/_tokens.scss","line":null,"column":null,"frame":null,"params":{"name":"$old","path":"scss/_tokens.scss"},"advice":{"code":"REMOVE_OVERRIDE","message":"In the Design view, set the value that has taken its place, and remove this one.","params":{}}}]}');
