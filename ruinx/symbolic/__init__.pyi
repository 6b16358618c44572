from .verdict import Counterexample as Counterexample
from .verdict import Verdict as Verdict
