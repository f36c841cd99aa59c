import warnings

import gymnasium
import pytest
from gymnasium.utils.env_checker import check_env

import readon
from readon.gym import ARTICLE_FIELDS, ReadOnEnv


@pytest.mark.parametrize("preset", readon.PRESETS)
def test_gymnasiums_checker_has_no_complaint(preset):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        check_env(gymnasium.make("ReadOn-v0", preset=preset).unwrapped)


@pytest.mark.parametrize("preset", readon.PRESETS)
def test_an_episode_is_the_same_game_as_the_step_function_plays(preset):
    env = ReadOnEnv(preset)
    env.action_space.seed(3)
    (seen, _), state = env.reset(seed=3), readon.start(readon.generate(preset, 3))
    total, over = 0, False
    while not over:
        names = [n for n, legal in zip(env.action_names, seen["action_mask"], strict=True) if legal]
        assert {name.split()[0] for name in names} == set(readon.legal_moves(state))
        action = env.action_space.sample(seen["action_mask"])
        kind, _, slot = env.action_names[action].partition(" ")
        move = readon.Resume(state.bookmarks[int(slot)].position) if slot else readon.Move(kind)
        state = readon.step(state, move)
        seen, reward, over, _, _ = env.step(action)
        total += reward
        assert seen in env.observation_space
    assert state.over
    assert total == pytest.approx(float(state.score))


def test_what_the_rules_hide_is_in_neither_observation_nor_reward():
    env = ReadOnEnv(rules={"hidden_lengths": True, "judge_by_text": True})
    env.reset(seed=1)
    seen, reward, *_ = env.step(0)
    article = dict(zip(ARTICLE_FIELDS, seen["articles"], strict=True))
    assert (reward, article["length"], article["last_rate"], article["chunks_read"]) == (
        0,
        -1,
        -1,
        1,
    )


def test_a_masked_action_changes_nothing_and_an_unknown_one_is_refused():
    env = ReadOnEnv("bookmarks")
    before, _ = env.reset(seed=1)
    after, reward, over, _, info = env.step(env.action_names.index("resume 1"))
    assert (reward, over, info["illegal"]) == (0, False, True)
    assert all((before[part] == after[part]).all() for part in before)
    with pytest.raises(readon.InputError, match="0 to 5"):
        env.step(-1)


def test_the_made_environment_takes_no_render_mode_and_has_its_masks():
    env = gymnasium.make("ReadOn-v0", render_mode=None, rules={"bookmarks": 1})
    for each in (env, gymnasium.make(env.spec)):
        each.reset(seed=1)
        assert (each.render_mode, each.action_masks().tolist()) == (None, [1, 1, 1, 0, 0])


def test_a_vector_of_environments_has_their_masks():
    envs = gymnasium.make_vec("ReadOn-v0", 2, render_mode=None)
    envs.reset(seed=1)
    assert [mask.tolist() for mask in envs.call("action_masks")] == [[1, 1], [1, 1]]


def test_asking_for_pictures_is_the_type_error_that_trainers_fall_back_on():
    with pytest.raises(TypeError, match="render_mode must be None, not 'rgb_array'"):
        ReadOnEnv(render_mode="rgb_array")
