import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetSocketAddress;
import java.net.URLDecoder;
import java.util.concurrent.Executors;
import org.eclipse.rdf4j.query.BooleanQuery;
import org.eclipse.rdf4j.query.GraphQuery;
import org.eclipse.rdf4j.query.MalformedQueryException;
import org.eclipse.rdf4j.query.Query;
import org.eclipse.rdf4j.query.QueryInterruptedException;
import org.eclipse.rdf4j.query.TupleQuery;
import org.eclipse.rdf4j.query.resultio.sparqljson.SPARQLBooleanJSONWriter;
import org.eclipse.rdf4j.query.resultio.sparqljson.SPARQLResultsJSONWriter;
import org.eclipse.rdf4j.repository.Repository;
import org.eclipse.rdf4j.repository.sail.SailRepository;
import org.eclipse.rdf4j.rio.RDFFormat;
import org.eclipse.rdf4j.rio.Rio;
import org.eclipse.rdf4j.sail.memory.MemoryStore;

/** One repository, at the paths of RDF4J's protocol. Its argument is a port. */
public class Rdf4jServer {
    static final Repository STORE = new SailRepository(new MemoryStore());

    public static void main(String[] arguments) throws IOException {
        STORE.init();
        System.setProperty("sun.net.httpserver.nodelay", "true");
        var address = new InetSocketAddress("127.0.0.1", Integer.parseInt(arguments[0]));
        var server = HttpServer.create(address, 0);
        server.createContext("/", Rdf4jServer::handle);
        server.setExecutor(Executors.newCachedThreadPool());
        server.start();
    }

    static void handle(HttpExchange exchange) throws IOException {
        var body = new ByteArrayOutputStream();
        var type = "text/plain";
        int status = 200;
        try (var store = STORE.getConnection()) {
            var uri = exchange.getRequestURI();
            switch (exchange.getRequestMethod() + " " + uri.getPath()) {
                case "POST /repositories/ds" -> {
                    var form = form(exchange);
                    var query = store.prepareQuery(field(form, "query"));
                    query.setMaxExecutionTime(Integer.parseInt(field(form + "&timeout=0", "timeout")));
                    type = answer(query, body);
                }
                case "POST /repositories/ds/statements" ->
                    store.prepareUpdate(field(form(exchange), "update")).execute();
                case "POST /repositories/ds/rdf-graphs/service" -> {
                    var graph = store.getValueFactory().createIRI(field(uri.getRawQuery(), "graph"));
                    store.add(exchange.getRequestBody(), RDFFormat.TURTLE, graph);
                }
                // RDF4J's server removes the repository, whatever graph the request names.
                case "DELETE /repositories/ds" -> store.clear();
                default -> status = 404;
            }
        } catch (QueryInterruptedException error) {
            status = 503; // as its server answers
            body.reset();
            body.write("Query evaluation took too long".getBytes(UTF_8));
        } catch (RuntimeException error) {
            boolean isMalformed =
                error instanceof MalformedQueryException || error instanceof IllegalArgumentException;
            status = isMalformed ? 400 : 500;
            body.reset();
            body.write(error.toString().getBytes(UTF_8));
        }
        exchange.getResponseHeaders().set("Content-Type", type);
        exchange.sendResponseHeaders(status, body.size() == 0 ? -1 : body.size());
        body.writeTo(exchange.getResponseBody());
        exchange.close();
    }

    /** Writes the result, and gives its media type. */
    static String answer(Query query, OutputStream body) {
        if (query instanceof GraphQuery triples) {
            triples.evaluate(Rio.createWriter(RDFFormat.TURTLE, body));
            return "text/turtle";
        }
        if (query instanceof BooleanQuery question) {
            new SPARQLBooleanJSONWriter(body).handleBoolean(question.evaluate());
        } else {
            ((TupleQuery) query).evaluate(new SPARQLResultsJSONWriter(body));
        }
        return "application/sparql-results+json";
    }

    static String form(HttpExchange exchange) throws IOException {
        return new String(exchange.getRequestBody().readAllBytes(), UTF_8);
    }

    static String field(String form, String name) {
        for (var pair : String.valueOf(form).split("&")) {
            if (pair.startsWith(name + "=")) {
                return URLDecoder.decode(pair.substring(name.length() + 1), UTF_8);
            }
        }
        throw new IllegalArgumentException("Missing parameter: " + name);
    }
}
