from .checks import check as check
from .checks import equal as equal
from .checks import is_density as is_density
from .checks import solves_renewal_equation as solves_renewal_equation
from .formulas import formula as formula
from .user.interface import family as family
from .verdict import Counterexample as Counterexample
from .verdict import Verdict as Verdict
