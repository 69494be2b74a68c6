import java.io.File;
import org.semanticweb.HermiT.ReasonerFactory;
import org.semanticweb.owlapi.apibinding.OWLManager;
import org.semanticweb.owlapi.formats.TurtleDocumentFormat;
import org.semanticweb.owlapi.io.FileDocumentSource;
import org.semanticweb.owlapi.model.*;
import org.semanticweb.owlapi.reasoner.OWLReasoner;

/** For each Turtle file, prints its keys and rules as OWLAPI reads them, and what HermiT merges. */
public class Reason {
    public static void main(String[] files) throws Exception {
        for (String file : files) {
            String name = new File(file).getName();
            OWLOntology ontology = OWLManager.createOWLOntologyManager().loadOntologyFromOntologyDocument(
                new FileDocumentSource(new File(file), new TurtleDocumentFormat()));
            ontology.axioms(AxiomType.HAS_KEY).forEach(key -> System.out.println(
                name + "\tkey\t" + key.objectPropertyExpressions().count() + " " + key.dataPropertyExpressions().count()));
            ontology.axioms(AxiomType.SWRL_RULE).forEach(rule -> System.out.println(
                name + "\trule\t" + rule.body().count()));
            var settings = new org.semanticweb.HermiT.Configuration();
            settings.ignoreUnsupportedDatatypes = true;
            OWLReasoner reasoner = new ReasonerFactory().createReasoner(ontology, settings);
            var factory = OWLManager.getOWLDataFactory();
            var all = ontology.individualsInSignature().sorted().toList();
            for (int at = 0; at < all.size(); at++)
                for (var other : all.subList(at + 1, all.size()))
                    if (reasoner.isEntailed(factory.getOWLSameIndividualAxiom(all.get(at), other)))
                        System.out.println(name + "\tsame\t" + all.get(at).getIRI().getShortForm() + " " + other.getIRI().getShortForm());
        }
    }
}
