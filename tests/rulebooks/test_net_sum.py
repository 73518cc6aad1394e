from hypothesis import given
from hypothesis import strategies as st

from rulebooks.net_sum import LinkedCcp, Termination, close_out
from tests.rulebooks.generated_defaults import repeatable

amounts = st.dictionaries(st.sampled_from("abc"), st.integers(-5, 5))
balances = st.integers(0, 5)


def received_by_shch(payment):
    sign = {("otc-clear", "shch"): 1, ("shch", "otc-clear"): -1, (None, None): 0}
    assert payment.amount >= 0
    assert (payment.payer is None) == (payment.amount == 0)
    return sign[payment.payer, payment.payee] * payment.amount * 100


@repeatable
@given(st.sampled_from(LinkedCcp), amounts, balances, balances, amounts)
def test_the_two_payments_leave_nothing_owed_and_return_the_survivors_collateral(
    defaulter, values, margin, prc_account, others
):
    others = {} if defaulter == "shch" else others
    result = close_out(Termination(defaulter, values, margin, prc_account, others))
    net, returned = received_by_shch(result.net_sum), received_by_shch(result.returned)
    assert net + returned == sum(values.values()) + sum(others.values()) + margin - prc_account
    assert returned == (-prc_account if defaulter == "shch" else margin)
    assert (result.close_out_value + result.other_amounts + result.collateral) * 100 == net
