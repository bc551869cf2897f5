"""The JavaScript bundler. The browser tests check that the bundles run."""

import pytest

from lo_viz.pictures.scripts import bundle_scripts


def test_a_module_comes_once_and_before_those_that_import_it(tmp_path):
    (tmp_path / "base.js").write_text(
        "export const one = 1;\nconst hidden = 2;\nexport class Two {}\n", encoding="utf-8"
    )
    (tmp_path / "middle.js").write_text(
        'import { one } from "./base.js";\nexport function next() {}\n', encoding="utf-8"
    )
    (tmp_path / "top.js").write_text(
        'import { next } from "./middle.js";\nimport {\n  Two,\n} from "./base.js";\n', encoding="utf-8"
    )
    script = bundle_scripts(tmp_path / "top.js")
    assert script.count("hidden") == 1
    assert script.index("return { one, Two };") < script.index("const { one } = base_js;") < script.index("top_js")
    assert "import" not in script
    assert "export" not in script


@pytest.mark.parametrize(
    "line",
    [
        "export default 1;",
        "export let count = 0;",
        'import * as all from "./a.js";',
        'import { a as b } from "./a.js";',
    ],
)
def test_unsupported_syntax_is_rejected_with_its_file_and_line(line, tmp_path):
    (tmp_path / "odd.js").write_text(line + "\n", encoding="utf-8")
    with pytest.raises(SyntaxError, match=r"odd\.js") as error:
        bundle_scripts(tmp_path / "odd.js")
    assert line in str(error.value)
