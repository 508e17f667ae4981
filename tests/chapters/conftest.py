import pytest

pytest.register_assert_rewrite("tests.chapters.chapter")


@pytest.fixture
def chapter(request):
    """The notebook that the test's file is named after."""
    from tests.chapters.chapter import chapter_of

    chapter = chapter_of(request.path.stem.removeprefix("test_"))
    chapter.tests_run.add(request.function.__name__)
    return chapter
